// Package audit looks for neighbour lists that an algorithm's noise does not hide.
//
// It has no copy of any algorithm's formulas. It hands many lists for one user to the same code that runs a
// trial, and compares the numbers and noise scales that come back.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/engine/protocol"
)

// Witness is two lists of one user that differ by the neighbour Added.
type Witness struct {
	// Ratio is what was seen over what the guarantee allows. Above 1, the guarantee is broken.
	Ratio         float64
	Neighbors     []uint32
	Added         uint32
	Without, With protocol.Answer
}

// Findings is the worst witnesses of a search.
type Findings struct {
	// Change compares the change in the number with what the noise hides, and Growth the change in the noise's
	// scale with what is allowed.
	Change, Growth Witness
	Pairs          int
}

// mostCandidates keeps an exhaustive search to a second or so.
const mostCandidates = 16

// Search tries the lists that the probe asks for.
func Search(ctx context.Context, p protocol.Probe) (Findings, error) {
	s := &search{Probe: p}
	var err error
	switch {
	case p.Answer == nil:
		err = errors.New("a probe needs its Answer")
	case p.Size > 0 && len(p.Candidates) > targets:
		err = s.climb(ctx)
	case len(p.Candidates) <= mostCandidates:
		err = s.exhaust()
	default:
		err = fmt.Errorf("a probe has %d candidates; above %d it needs a Size", len(p.Candidates), mostCandidates)
	}
	return s.Findings, cmp.Or(err, ctx.Err())
}

type search struct {
	protocol.Probe
	Findings
}

func (s *search) answer(lists [][]uint32) ([]protocol.Answer, error) {
	answers, err := s.Answer(lists)
	if err != nil {
		return nil, err
	}
	if len(answers) != len(lists) {
		return nil, fmt.Errorf("a probe gave %d answers for %d lists", len(answers), len(lists))
	}
	for x, a := range answers {
		if sum := a.Value + a.Scale; math.IsNaN(sum) || math.IsInf(sum, 0) || a.Scale < 0 {
			return nil, fmt.Errorf("the list %v gives %v with a noise scale of %v", lists[x], a.Value, a.Scale)
		}
	}
	return answers, nil
}

// judge records a pair of lists and returns the larger of its ratios.
func (s *search) judge(neighbors []uint32, added uint32, without, with protocol.Answer) float64 {
	small, large := min(without.Scale, with.Scale), max(without.Scale, with.Scale)
	rounding := 1e-12 * (1 + math.Abs(without.Value) + math.Abs(with.Value))
	witness := Witness{0, neighbors, added, without, with}
	s.Pairs++
	return max(
		s.Change.keepWorse(witness, math.Abs(with.Value-without.Value)-rounding, s.Hides*small),
		s.Findings.Growth.keepWorse(witness, math.Log(large/small), s.Probe.Growth),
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

// exhaust compares every two neighbouring lists.
func (s *search) exhaust() error {
	nodes := s.Candidates
	lists := make([][]uint32, 1<<len(nodes))
	for set := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 1 {
				lists[set] = append(lists[set], node)
			}
		}
	}
	outcomes, err := s.answer(lists)
	if err != nil {
		return err
	}
	for set, list := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 0 {
				s.judge(list, node, outcomes[set], outcomes[set|1<<bit])
			}
		}
	}
	return nil
}
