package sketch

import (
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// auditScenario is a setting to search in. A list of 0 means an exhaustive search.
type auditScenario struct {
	nodes, list, draws int
	cells, step        float64 // cells is λ for triangles
	// tight replaces the planned allowance with a small one, as for a user whose published degree is far too low.
	tight bool
}

var auditScenarios = map[protocol.Subgraph][]auditScenario{
	protocol.Triangle: {
		{nodes: 10, draws: 8, cells: defaultRate, step: 1},
		{nodes: 10, draws: 20, cells: 1, step: 1, tight: true},
		{nodes: 10, draws: 10, cells: defaultRate, step: 3, tight: true},
		{nodes: 400, list: 120, draws: 2, cells: defaultRate, step: 1},
		{nodes: 400, list: 70, draws: 2, cells: 4, step: 2, tight: true},
	},
	protocol.FourCycle: {
		{nodes: 10, draws: 8, cells: defaultCells, step: 1},
		{nodes: 10, draws: 20, cells: 3, step: 1, tight: true},
		{nodes: 300, list: 120, draws: 2, cells: defaultCells, step: 1},
		{nodes: 300, list: 80, draws: 2, cells: 5, step: 2, tight: true},
	},
}

// audit publishes a real round 1 in each scenario, and has the auditor try lists against it.
func (r release) audit(ctx context.Context, asked protocol.Setting, auditor protocol.Auditor) error {
	for index, scenario := range auditScenarios[asked.Subgraph] {
		s, random := asked, protocol.Random(ledger.NewSource(keyed.New(asked.Seed, keyed.Audit).At(index).Stream()))
		s.Nodes, s.Values = scenario.nodes, protocol.Values{}.With(cellStep, scenario.step).With(cellRate, scenario.cells)
		if s.Subgraph == protocol.FourCycle { // few families, so that short lists have terms
			s.Values = s.Values.Without(cellRate).With(cellCount, scenario.cells).With(families, 2)
		}
		for range scenario.draws {
			g, err := csr.Generator{Model: csr.Social, Nodes: s.Nodes, Seed: random.Uint64()}.Generate(ctx)
			if err != nil {
				return err
			}
			s.Seed = random.Uint64()
			published, err := r.design(s).publish(ctx, g, 0, auditor.Workers())
			if err != nil {
				return err
			}
			p, err := published.plan(ctx, published.degrees, &published.rows, auditor.Workers())
			if err != nil {
				return err
			}
			probe := published.probe(ctx, p.allowances, scenario.tight, &random)
			auditor.RoundOne(published.rowChange(probe.User, g.Neighbors(probe.User))*published.rowBudget, published.rowBudget)
			if probe.Size = scenario.list; !r.capped {
				continue
			}
			if err := auditor.Search(ctx, probe); err != nil {
				return err
			}
		}
	}
	return nil
}

// rowChange returns the most by which one more or one fewer neighbour moves a user's cells, summed over them. Each
// unit changes the likelihood of a row by a factor of at most e^ε1.
func (r *round) rowChange(user int, list []uint32) (most float64) {
	before := make([]int32, len(r.row(user)))
	r.fill(before, user, list)
	for other := range uint32(user) {
		changed := slices.DeleteFunc(slices.Clone(list), func(node uint32) bool { return node == other })
		if len(changed) == len(list) {
			changed = append(changed, other)
		}
		var distance float64
		after := make([]int32, len(before))
		r.fill(after, user, changed)
		for t, cell := range after {
			distance += math.Abs(float64(cell - before[t]))
		}
		most = max(most, distance)
	}
	return most
}

// probe returns the last user's count as a function of its list.
func (r *round) probe(ctx context.Context, allowances []int64, tight bool, random *protocol.Random) protocol.Probe {
	user := r.Nodes - 1
	allowance := allowances[user]
	if tight {
		typical := max(r.term(&r.rows, 0, 1), -r.term(&r.rows, 0, 1), 2)
		allowance = 1 + int64(random.Below(int(2*typical)))
	}
	probe := protocol.Probe{
		Hides: r.countBudget, Random: random, Setting: r.Setting, User: user, PublishedDegree: int(r.degrees[user]), Unusual: tight,
		Partners: make([][]uint32, user),
	}
	for k := range user {
		probe.Candidates = append(probe.Candidates, uint32(k))
		for j := range k {
			if r.term(&r.rows, j, k) > 0 {
				probe.Partners[j], probe.Partners[k] = append(probe.Partners[j], uint32(k)), append(probe.Partners[k], uint32(j))
			}
		}
	}
	var c counter
	probe.Answer = func(lists [][]uint32) (answers []protocol.Answer, _ error) {
		for _, list := range lists {
			answers = append(answers, protocol.Answer{Value: c.count(ctx, r, list, allowance).Capped, Scale: r.noiseScale(allowance)})
		}
		return answers, ctx.Err()
	}
	return probe
}
