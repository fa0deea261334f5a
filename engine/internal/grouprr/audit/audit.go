// Package audit looks for neighbour lists that an algorithm's noise does not hide.
//
// It has no copy of any release's formulas. It publishes a real round 1, hands many lists for one user to
// the same code that runs a trial, and compares the counts and noise scales that come back.
package audit

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// RoundOne returns the largest logarithm of a likelihood ratio that one neighbour causes in a published row.
// A neighbour changes one bit's probability only, so every member count and both outcomes is all there is.
func RoundOne(m *mech.Mechanism) (worst float64) {
	for members := range m.GroupSize {
		without, with := float64(m.Threshold(members)), float64(m.Threshold(members+1))
		worst = max(worst, math.Abs(math.Log(with/without)), math.Abs(math.Log((mech.Unit-without)/(mech.Unit-with))))
	}
	return worst
}

// Witness is two lists of one user that differ by the neighbour Added.
type Witness struct {
	// Ratio is what was seen over what the guarantee allows. Above 1, the guarantee is broken.
	Ratio     float64
	User      int
	Degree    int32
	Neighbors []uint32
	Added     uint32
	Without   fast.Outcome
	With      fast.Outcome
}

// Findings is the worst witnesses so far.
type Findings struct {
	// Change compares the change in the count with what the noise hides, and Growth the change in the noise's
	// scale with what is allowed: a factor e^β under smooth sensitivity, and otherwise none.
	Change, Growth Witness
	Pairs          int
}

// Subject is one user facing one published round.
type Subject struct {
	Round *fast.Round
	User  int

	limits []release.Limit
}

// variants is many lists for the subject.
type variants struct {
	user  int
	lists [][]uint32
}

func (v variants) Len() int                 { return len(v.lists) }
func (v variants) At(x int) (int, []uint32) { return v.user, v.lists[x] }

func (s *Subject) count(ctx context.Context, lists [][]uint32) ([]fast.Outcome, error) {
	if s.limits == nil {
		s.limits = s.Round.Limits()
	}
	return s.Round.Count(ctx, variants{s.User, lists}, s.limits)
}

// candidates returns the nodes that could be in the subject's list.
func (s *Subject) candidates() (nodes []uint32) {
	for v := range s.Round.Visible(s.User) {
		if v != s.User {
			nodes = append(nodes, uint32(v))
		}
	}
	return nodes
}

// judge records a pair of lists and returns the larger of its ratios.
//
// Laplace noise of scale b hides a change of ε2·b. Noise with density ∝ 1/(1 + z⁴) and scale b hides a change
// of β·b together with a factor of e^β in b, for β = ε2/6.
func (f *Findings) judge(s *Subject, neighbors []uint32, added uint32, without, with fast.Outcome) float64 {
	hidden, growth := s.Round.CountBudget, 0.0
	if s.Round.Release.Traits().Noise == release.Quartic {
		hidden, growth = hidden/6, hidden/6
	}
	small, large := min(without.Scale, with.Scale), max(without.Scale, with.Scale)
	rounding := 1e-12 * (1 + math.Abs(without.Count) + math.Abs(with.Count))
	witness := Witness{0, s.User, s.Round.Degrees[s.User], neighbors, added, without, with}
	f.Pairs++
	return max(
		f.Change.keepWorse(witness, math.Abs(with.Clipped-without.Clipped)-rounding, hidden*small),
		f.Growth.keepWorse(witness, math.Log(large/small), growth),
	)
}

func (w *Witness) keepWorse(other Witness, seen, allowed float64) float64 {
	if seen > 0 { // false for NaN, which two scales of zero give
		other.Ratio = min(seen/allowed, math.MaxFloat64)
	}
	if other.Ratio > w.Ratio {
		*w = other
	}
	return other.Ratio
}

// Exhaust compares every two neighbouring lists. The subject must have few candidates.
func (f *Findings) Exhaust(ctx context.Context, s *Subject) error {
	nodes := s.candidates()
	lists := make([][]uint32, 1<<len(nodes))
	for set := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 1 {
				lists[set] = append(lists[set], node)
			}
		}
	}
	outcomes, err := s.count(ctx, lists)
	if err != nil {
		return err
	}
	for set, list := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 0 {
				f.judge(s, list, node, outcomes[set], outcomes[set|1<<bit])
			}
		}
	}
	return nil
}
