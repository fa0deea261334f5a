package grouprr

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// auditScenario is a setting to search in. A list of 0 means an exhaustive search.
type auditScenario struct {
	nodes, list, draws int
	reduction          float64
	// Unusual: the count gets nearly all of a large budget, or degrees are published far too low.
	largeBudget, lowDegrees bool
}

var auditScenarios = map[protocol.Subgraph][]auditScenario{
	protocol.Triangle: {
		{nodes: 10, draws: 8, reduction: 1},
		{nodes: 10, draws: 8, reduction: 8},
		{nodes: 1000, list: 30, draws: 1, reduction: 1000},
		{nodes: 1000, list: 200, draws: 1, reduction: 1000},
		{nodes: 2500, list: 100, draws: 1, reduction: 27},
		{nodes: 1500, list: 250, draws: 1, reduction: 1}, // dense enough for a node to be a hit with its whole list
		{nodes: 10, draws: 40, reduction: 1, lowDegrees: true},
		{nodes: 10, draws: 40, reduction: 8, lowDegrees: true},
		{nodes: 10, draws: 8, reduction: 1, largeBudget: true},
		{nodes: 300, list: 60, draws: 4, reduction: 8, lowDegrees: true},
		{nodes: 300, list: 60, draws: 1, reduction: 8, largeBudget: true},
	},
	protocol.FourCycle: {
		{nodes: 10, draws: 10, reduction: 1},
		{nodes: 10, draws: 10, reduction: 9},
		{nodes: 80, list: 30, draws: 2, reduction: 9},
		{nodes: 10, draws: 10, reduction: 4, lowDegrees: true},
		{nodes: 10, draws: 10, reduction: 1, largeBudget: true},
	},
}

// audit publishes a real round 1 in each scenario, and has the auditor try lists against it.
func (a algorithm) audit(ctx context.Context, asked protocol.Setting, auditor protocol.Auditor) error {
	for index, scenario := range auditScenarios[asked.Subgraph] {
		s, random := asked, keyed.New(asked.Seed, keyed.Audit).At(index).Stream()
		if s.Nodes, s.Reduction = scenario.nodes, scenario.reduction; scenario.largeBudget {
			s.Epsilon, s.Split = 50, protocol.Split{0.01, 0.01, 0.98}
		}
		for draw := range scenario.draws {
			g, err := csr.Generator{Model: csr.Social, Nodes: s.Nodes, Seed: random.Uint64()}.Generate(ctx)
			if err != nil {
				return err
			}
			s.Seed = random.Uint64()
			agreed, err := a.scheme(s, a.mechanism.reduce(s, a.download))
			if err != nil {
				return err
			}
			if auditor.RoundOne(roundOne(&agreed.Mechanism), agreed.RowBudget); a.release.guarantee == protocol.NotPrivate {
				break
			}
			round, err := fast.Publish(ctx, agreed, g, mech.NewKeys(s.Seed, 0), fast.Options{Workers: auditor.Workers()})
			if err != nil {
				return err
			}
			user := s.Nodes - 1
			if agreed.FourCycles { // a user counts neighbours above it too, so its place matters
				user -= draw * s.Nodes / scenario.draws
			}
			scenario.setDegrees(round, user, &random)
			probe := scenario.probe(ctx, round, user)
			probe.Setting, probe.Random = s, protocol.NewRandom(random.Uint64())
			if err := auditor.Search(ctx, probe); err != nil {
				return err
			}
		}
	}
	return nil
}

// roundOne returns the largest logarithm of a likelihood ratio that one neighbour causes in a published row.
// A neighbour changes one bit's probability only, so every member count and both outcomes is all there is.
func roundOne(m *mech.Mechanism) (worst float64) {
	for members := range m.GroupSize {
		without, with := float64(m.Threshold(members)), float64(m.Threshold(members+1))
		worst = max(worst, math.Abs(math.Log(with/without)), math.Abs(math.Log((mech.Unit-without)/(mech.Unit-with))))
	}
	return worst
}

// setDegrees makes the user's published degree the likeliest one for its lists, or else an unlikely draw:
// lower by anything up to just beyond the widest margin of any release, with one other row's offset negative.
func (s auditScenario) setDegrees(round *fast.Round, user int, random *keyed.Stream) {
	if round.SharesDegrees() && s.lowDegrees {
		round.SetDegree(random.Below(s.nodes), -int32(random.Below(10*s.nodes)))
		round.SetDegree(user, int32(max(s.list, 10)-random.Below([]int{20, 180}[random.Below(2)])))
	} else if round.SharesDegrees() && s.list > 0 {
		round.SetDegree(user, int32(s.list))
	}
}

// probe returns one user's count as a function of its list.
//
// Laplace noise of scale b hides a change of ε2·b. Noise with density ∝ 1/(1 + z⁴) and scale b hides a change
// of β·b together with a factor of e^β in b, for β = ε2/6.
func (s auditScenario) probe(ctx context.Context, round *fast.Round, user int) protocol.Probe {
	probe := protocol.Probe{
		Hides: round.CountBudget, Size: s.list, User: user, PublishedDegree: int(round.Degrees[user]), Unusual: s.largeBudget || s.lowDegrees,
	}
	if round.Release.Traits().Noise == release.Quartic {
		probe.Hides, probe.Growth = probe.Hides/6, probe.Hides/6
	}
	for v := range round.Visible(user) {
		if v != user {
			probe.Candidates = append(probe.Candidates, uint32(v))
		}
	}
	if s.list > 0 {
		probe.Partners = round.Partners(ctx, user)
	}
	limits := round.Limits()
	probe.Answer = func(lists [][]uint32) ([]protocol.Answer, error) {
		outcomes, err := round.Count(ctx, variants{user, lists}, limits)
		answers := make([]protocol.Answer, len(outcomes))
		for x, outcome := range outcomes {
			answers[x] = protocol.Answer{Value: outcome.Clipped, Scale: outcome.Scale}
		}
		return answers, err
	}
	return probe
}

// variants is many lists for one user.
type variants struct {
	user  int
	lists [][]uint32
}

func (v variants) Len() int                 { return len(v.lists) }
func (v variants) At(x int) (int, []uint32) { return v.user, v.lists[x] }
