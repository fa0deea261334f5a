package release

import (
	"math"

	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/planner"
)

// neighborKind is a share of a user's neighbours, with their chance of a hit with each neighbour below
// them, which comes from their own row, and with each above, which comes from that neighbour's row.
type neighborKind struct{ share, below, above float64 }

// excessModel predicts how many hits an allowance κ would lose, for a user whose neighbours all know each
// other. That is the case with the most hits.
type excessModel struct {
	kinds     []neighborKind
	collision float64
	spread    float64 // the squared coefficient of variation of the hit rate from row to row
	rungs     []int   // the allowances considered, ascending from 0
}

func newExcessModel(s *Setting, belief *planner.Belief) *excessModel {
	degree, variance := belief.NeighborDegree()
	m := &s.Mechanism
	signal := 1 + m.Offset(degree)
	rate, own := min(1, signal/s.Weight), float64(m.Threshold(1))/mech.Unit
	model := &excessModel{collision: m.Collision, spread: variance * square(m.Collision/signal)}
	// A neighbour whose own bit is set passes the user's gate always, and the others never.
	set, unset := neighborKind{own, rate, rate}, neighborKind{1 - own, rate, rate}
	if s.Gate.Upper {
		set.below, unset.below = rate/own, 0
	}
	if s.Gate.Lower {
		set.above, unset.above = rate/own, 0
	}
	model.kinds = []neighborKind{set, unset}
	if s.Gate.OwnBits() == 0 {
		model.kinds = []neighborKind{{1, rate, rate}}
	}
	// Every allowance up to 50 is tried, and then steps of 2%.
	for allowance := 0; allowance < len(belief.Prior)*belief.Step; allowance += 1 + allowance/50 {
		model.rungs = append(model.rungs, allowance)
	}
	return model
}

// ranks are the places in the list, as shares of it, over which the excess is averaged, with their weights:
// Gauss–Legendre's three points.
var ranks = [3]struct{ place, weight float64 }{{0.1127, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8873, 5.0 / 18}}

// excess returns, for each rung κ until it is negligible, the expected sum of (hits − κ)⁺ over d neighbours.
func (m *excessModel) excess(d int, scratch *[]float64) (table []float64) {
	if d < 2 {
		return nil
	}
	for _, kind := range m.kinds {
		for _, rank := range ranks {
			below, above := rank.place*float64(d-1), (1-rank.place)*float64(d-1)
			mean := below*kind.below + above*kind.above
			// Neighbours in one group of the row share their bit and their coin, and the row has its own density.
			variance := below*kind.below*(1-kind.below)*(1+max(0, below-1)*m.collision) +
				above*kind.above*(1-kind.above) + m.spread*square(below*kind.below)
			if mean > 0 {
				table = m.addExcess(table, float64(d)*kind.share*rank.weight, mean, max(variance, mean/1000), scratch)
			}
		}
	}
	return table
}

// addExcess adds weight·E[(X − κ)⁺] to each rung's entry. X is the binomial, Poisson or negative binomial
// with the given mean and variance; all three have P(x+1)/P(x) = (a·x + c)/(x + 1).
func (m *excessModel) addExcess(table []float64, weight, mean, variance float64, scratch *[]float64) []float64 {
	a, c := 1-mean/variance, mean*mean/variance
	first := int(max(0, mean-6*math.Sqrt(variance)))
	pmf, sum := (*scratch)[:0], 0.0
	for x, p := float64(first), 1.0; p > 1e-7*sum*min(1, mean); x++ {
		pmf, sum = append(pmf, p), sum+p
		p *= (a*x + c) / (x + 1)
	}
	*scratch = pmf
	var tail, excess float64
	for x := len(pmf) - 1; x >= 0; x-- { // pmf becomes the excess over each value
		excess += tail
		tail += pmf[x] / sum
		pmf[x] = excess
	}
	for rung, allowance := range m.rungs {
		if allowance >= first+len(pmf) {
			break
		}
		if rung == len(table) {
			table = append(table, 0)
		}
		table[rung] += weight * (pmf[max(0, allowance-first)] + float64(max(0, first-allowance)))
	}
	return table
}
