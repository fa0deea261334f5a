package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/ledger"
)

// The ledger believes the law and the scale that each call names. This check holds the outcomes to them.

// lawRisk is the probability that noise which follows its law fails one test of it. An audit has at most 108 tests.
const lawRisk = 1e-9

// site is calls that are tested together: those of one law and one group, in one round or in all.
type site struct {
	law   ledger.Law
	round int
	group group
}

// group keeps apart the calls of a round that may come from different code, or whose faults could cancel.
type group string

const (
	everyCall  group = "all calls"
	firstCall  group = "a user's first call"
	laterCall  group = "a user's later calls"
	mostlyOne  group = "the calls that mostly give true"
	mostlyZero group = "the calls that mostly give false"
)

// Rounds from lateRound on make one site.
const (
	allRounds = -1
	lateRound = 3
)

func (s site) String() string {
	switch s.round {
	case allRounds:
		return fmt.Sprintf("%s noise", s.law)
	case lateRound:
		return fmt.Sprintf("%s noise (%s from round %d on)", s.law, s.group, s.round)
	default:
		return fmt.Sprintf("%s noise (%s in round %d)", s.law, s.group, s.round)
	}
}

// groupOf takes an entry and those before it in its book.
func groupOf(e ledger.Entry, before []ledger.Entry) group {
	switch {
	case e.Law == ledger.Flip && (e.Value == 1) == (e.Scale < 0.5):
		return mostlyOne
	case e.Law == ledger.Flip:
		return mostlyZero
	case len(before) > 0 && sameCall(e, before[len(before)-1]):
		return laterCall
	default:
		return firstCall
	}
}

// checkLaws gathers about so many draws at each site, which tells a scale from 0.8 times that scale.
func (a *auditor) checkLaws(ctx context.Context) error {
	const nodes = 16
	draws := 6400
	if a.quick {
		draws /= 16
	}
	c, err := a.stage(shape{part: lawPart, nodes: nodes, density: 0.9, reduction: 1})
	if err != nil {
		return err
	}
	ranks := map[site][]float64{}
	for c.trial = 0; c.trial*c.nodes() < draws; c.trial++ {
		books := c.newBooks(honest, nil)
		if _, err := c.play(ctx, cast{lists: c.lists(), books: books}); err != nil {
			return err
		}
		for _, book := range books {
			c.addRanks(ranks, book.Entries, 4*draws)
		}
	}
	byName := func(a, b site) int { return cmp.Compare(a.String(), b.String()) }
	for _, s := range slices.SortedFunc(maps.Keys(ranks), byName) {
		if ratio, what := testRanks(ranks[s]); Violates(ratio) {
			finding := fmt.Sprintf("%d draws of %s %s", len(ranks[s]), s, what)
			a.keep(Witness{Check: NoiseLaw, Ratio: ratio, Setting: c.Setting, Finding: finding})
		}
	}
	return nil
}

// addRanks turns each outcome into a value that is uniform if it follows its law.
func (c *scene) addRanks(ranks map[site][]float64, entries []ledger.Entry, most int) {
	for at, e := range entries {
		if lostInRounding := e.Scale <= 1e-9*math.Abs(e.Value); lostInRounding {
			continue
		}
		own := site{law: e.Law, round: min(e.Round, lateRound), group: groupOf(e, entries[:at])}
		below, through := e.Ranks()
		rank := below + (through-below)*c.random.Uniform()
		for _, s := range []site{own, {law: e.Law, round: allRounds, group: everyCall}} {
			if len(ranks[s]) < most {
				ranks[s] = append(ranks[s], rank)
			}
		}
	}
}

// testRanks returns the worst of three tests, and what failing it means. If the ranks are independent and uniform,
// so are their distances from ½, doubled, and the steps from one to the next, modulo 1.
func testRanks(ranks []float64) (ratio float64, what string) {
	sizes, steps := make([]float64, len(ranks)), make([]float64, len(ranks))
	previous := 0.0
	for at, rank := range ranks {
		sizes[at], steps[at] = math.Abs(2*rank-1), math.Mod(rank-previous+1, 1)
		previous = rank
	}
	for _, test := range []struct {
		values []float64
		what   string
	}{
		{steps, "depend on each other"},
		{sizes, "do not have the sizes that their scales name"},
		{slices.Clone(ranks), "do not follow their law"},
	} {
		if distance := distanceFromUniform(test.values); distance > ratio {
			ratio, what = distance, test.what
		}
	}
	return ratio, what
}

// distanceFromUniform sorts the values. It returns their Kolmogorov–Smirnov distance, over the one that uniform values
// pass with a probability of lawRisk, by the Dvoretzky–Kiefer–Wolfowitz inequality.
func distanceFromUniform(values []float64) (distance float64) {
	slices.Sort(values)
	n := float64(len(values))
	for at, value := range values {
		distance = max(distance, value-float64(at)/n, float64(at+1)/n-value)
	}
	if math.IsNaN(distance) {
		return Unbounded
	}
	return distance / math.Sqrt(math.Log(2/lawRisk)/(2*n))
}
