package grouprr_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/internal/testenv"
)

// subsets is every list that one user could have, indexed by a mask over its candidates.
type subsets struct {
	user       int
	candidates []uint32
}

func (s subsets) Len() int { return 1 << len(s.candidates) }

func (s subsets) At(set int) (user int, list []uint32) {
	for bit, node := range s.candidates {
		if set>>bit&1 == 1 {
			list = append(list, node)
		}
	}
	return s.user, list
}

// Brute force knows nothing but the counts of all lists. From them it takes each list's local sensitivity,
// and M as the largest second difference; the engine's bound must be the formula of those two, and must
// dominate the true smooth sensitivity, the largest e^(−β·distance)·LS over all lists.
func TestSmoothBoundMatchesBruteForceOverAllLists(t *testing.T) {
	t.Parallel()
	const nodes = 9
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		for seed := uint64(0); c.Algorithm.Release == engine.Smooth && seed < 2*nodes; seed++ {
			g := generate(csr.ErdosRenyi, nodes, 20, seed)
			c.Seed, c.Reduction, c.Epsilon = seed, 4, []float64{1, 12}[seed%2]
			plan := planOf(g, c)
			round := testenv.Must(fast.Publish(t.Context(), plan.Scheme, g, plan.Public(0).Keys, fast.Options{}))
			lists := subsets{user: int(seed / 2)}
			for v := range plan.Visible(lists.user) {
				if v != lists.user {
					lists.candidates = append(lists.candidates, uint32(v))
				}
			}
			outcomes := testenv.Must(round.Count(t.Context(), lists, round.Limits()))
			local, step := make([]float64, len(outcomes)), 0.0
			for set, outcome := range outcomes {
				for bit := range lists.candidates {
					local[set] = max(local[set], math.Abs(outcomes[set^1<<bit].Count-outcome.Count))
				}
				if bits.OnesCount(uint(set)) == 2 {
					step = max(step, math.Abs(outcome.Count))
				}
			}
			if c.Subgraph == engine.Triangle && lists.user >= 2 { // here M bounds any estimate, not only those that occur
				step = 0
				for _, degree := range round.Degrees[:lists.user] {
					offset := plan.Mechanism.Offset(float64(degree))
					step = max(step, plan.Weight-offset, offset)
				}
			}
			beta := plan.CountBudget / 6
			for set, outcome := range outcomes {
				var formula, least float64
				for k := 0.0; k < 1/beta+2; k++ {
					formula = max(formula, math.Exp(-beta*k)*(local[set]+k*step))
				}
				for other, sensitivity := range local {
					least = max(least, math.Exp(-beta*float64(bits.OnesCount(uint(set^other))))*sensitivity)
				}
				if bound := outcome.Scale * beta; !sameUpToRounding(bound, formula) || bound < least*(1-1e-9)-1e-9 {
					t.Fatalf("user %d, list %b: bound %v, formula %v, true smooth sensitivity %v", lists.user, set, bound, formula, least)
				}
			}
		}
	})
}

// On a graph of several blocks of columns, a few users are checked against a plain sum over all their hits.
func TestSmoothAcrossBlocksOfColumns(t *testing.T) {
	g := generate(csr.Social, 4400, 60000, 1)
	for _, name := range []string{"grr-css-smooth", "arr-one-smooth", "arr-two-smooth"} {
		plan := planOf(g, engine.Config{Algorithm: named(name), Epsilon: 20, Split: engine.Split{0.02, 0.03, 0.95}, Reduction: 216, Seed: 1})
		round := testenv.Must(fast.Publish(t.Context(), plan.Scheme, g, plan.Public(0).Keys, fast.Options{}))
		outcomes := testenv.Must(round.Count(t.Context(), fast.Everyone{Graph: g}, round.Limits()))
		for _, i := range []int{4095, 4096, 4097, 4250, 4399} {
			var offsets []float64
			for _, degree := range round.Degrees[:i] {
				offsets = append(offsets, plan.Mechanism.Offset(float64(degree)))
			}
			user := release.User{Index: i, MinOffset: slices.Min(offsets), MaxOffset: slices.Max(offsets)}
			user.Influence.Step = user.TriangleStep(&plan.Setting)
			for v, partners := range round.Partners(t.Context(), i) {
				var sum float64
				for _, u := range g.Low(i) {
					if slices.Contains(partners, u) {
						sum += plan.Weight
					}
					if int(u) != v {
						sum -= offsets[max(int(u), v)]
					}
				}
				user.Influence.Low, user.Influence.High = min(user.Influence.Low, sum), max(user.Influence.High, sum)
			}
			if want := plan.Release.Scale(&plan.Setting, &user); !sameUpToRounding(outcomes[i].Scale, want) {
				t.Errorf("%s, user %d: scale %v, want %v", name, i, outcomes[i].Scale, want)
			}
		}
	}
}
