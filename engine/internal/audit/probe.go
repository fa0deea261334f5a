package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/protocol"
)

// The effort of a probe's search: the most candidates to exhaust, and else the nodes to add and the rounds of a climb.
const (
	mostCandidates = 16
	probeTargets   = 3
	probeRounds    = 8
)

// prober is the protocol.Auditor, for a protocol that describes steps of its own in Protocol.Audit.
type prober struct {
	*Findings
	setting protocol.Setting
	workers int
}

func (p prober) Workers() int { return p.workers }

func (p prober) RoundOne(logRatio, budget float64) {
	if ratio := p.keepRoundOne(logRatio, budget); Violates(ratio) {
		finding := lossFinding(RoundOneLoss, logRatio, budget)
		p.keep(Witness{Check: RoundOneLoss, Ratio: ratio, Setting: p.setting, Finding: finding})
	}
}

func (p prober) Search(ctx context.Context, probe protocol.Probe) error {
	s := search[protocol.Answer]{
		answer: func(lists [][]uint32) ([]protocol.Answer, error) { return checkedAnswers(probe, lists) },
		judge: func(list []uint32, added uint32, without, with protocol.Answer) float64 {
			return p.judge(&probe, list, added, without, with)
		},
	}
	var err error
	switch {
	case probe.Answer == nil:
		err = errors.New("a probe needs its Answer")
	case probe.Size > 0 && len(probe.Candidates) > probeTargets:
		err = climbFromPartners(ctx, s, probe)
	case len(probe.Candidates) <= mostCandidates:
		err = s.exhaust(probe.Candidates)
	default:
		err = fmt.Errorf("a probe has %d candidates; above %d it needs a Size", len(probe.Candidates), mostCandidates)
	}
	return cmp.Or(err, ctx.Err())
}

func checkedAnswers(probe protocol.Probe, lists [][]uint32) ([]protocol.Answer, error) {
	answers, err := probe.Answer(lists)
	if err != nil {
		return nil, err
	}
	if len(answers) != len(lists) {
		return nil, fmt.Errorf("a probe gave %d answers for %d lists", len(answers), len(lists))
	}
	for x, a := range answers {
		if !(ledger.Entry{Value: a.Value, Scale: a.Scale}).Valid() {
			return nil, fmt.Errorf("the list %v gives %v with a noise scale of %v", lists[x], a.Value, a.Scale)
		}
	}
	return answers, nil
}

// judge compares the change in the number with what the noise hides, and the change in the noise's scale with what
// is allowed. It returns the larger ratio.
func (p prober) judge(probe *protocol.Probe, list []uint32, added uint32, without, with protocol.Answer) float64 {
	p.Pairs++
	keep := func(check Check, ratio float64) float64 {
		if p.wants(check, probe.Unusual, ratio) {
			p.keep(Witness{
				Check: check, Ratio: ratio, Unusual: probe.Unusual, Setting: probe.Setting,
				User: probe.User, PublishedDegree: probe.PublishedDegree, Neighbors: listOf(list), Added: added,
				Counts: [2]float64{without.Value, with.Value}, Scales: [2]float64{without.Scale, with.Scale},
				Finding: fmt.Sprintf("one neighbour moves a count from %.6g to %.6g, and its noise scale from %.6g to %.6g",
					without.Value, with.Value, without.Scale, with.Scale),
			})
		}
		return ratio
	}
	small, large := min(without.Scale, with.Scale), max(without.Scale, with.Scale)
	rounding := 1e-12 * (1 + math.Abs(without.Value) + math.Abs(with.Value))
	return max(
		keep(CountChange, ratioOf(math.Abs(with.Value-without.Value)-rounding, probe.Hides*small)),
		keep(ScaleChange, ratioOf(math.Log(large/small), probe.Growth)),
	)
}

// climbFromPartners adds the nodes with the most partners, to lists made of those partners and of everyone else.
func climbFromPartners(ctx context.Context, s search[protocol.Answer], probe protocol.Probe) error {
	nodes := probe.Candidates
	random := (*ledger.Source)(cmp.Or(probe.Random, protocol.NewRandom(probe.Setting.Seed))).Stream()
	partners := make([][]uint32, slices.Max(nodes)+1)
	copy(partners, probe.Partners)
	busiest := slices.SortedStableFunc(slices.Values(nodes), func(a, b uint32) int {
		return cmp.Or(len(partners[b])-len(partners[a]), cmp.Compare(b, a))
	})
	for _, added := range busiest[:probeTargets] {
		var friends, strangers []uint32
		for _, x := range random.Permutation(len(nodes)) {
			if node := nodes[x]; slices.Contains(partners[added], node) {
				friends = append(friends, node)
			} else if node != added {
				strangers = append(strangers, node)
			}
		}
		for _, order := range [][]uint32{slices.Concat(friends, strangers), slices.Concat(strangers, friends)} {
			c := climb{order: order, size: min(probe.Size, len(nodes)-2), added: added, rounds: probeRounds}
			if err := s.climb(ctx, c, random); err != nil {
				return err
			}
		}
	}
	return nil
}
