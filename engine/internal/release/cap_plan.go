package release

import (
	"math"
	"slices"
)

// capPlan chooses D and κ for each published degree, from the published degrees alone.
//
// The users' biases add up, while their noises add in squares, so the error of the estimate is V + B², with
// V the summed variance and B the summed bias. At its minimum every user minimises its own variance plus
// one common price times its own bias. The plan finds that price by iteration.
type capPlan struct {
	setting              *Setting
	belief               *degreeBelief
	model                *excessModel
	excess               [][]float64 // by lattice point and rung
	minOffset, maxOffset float64
	classes              []capClass // by lattice point

	variance, bias float64 // V and B as predicted
}

// capClass is the users whose published degrees are nearest one lattice point.
type capClass struct {
	first     int
	posterior []float64
	capChoice
}

// capChoice is a limit and its predicted cost to one user.
type capChoice struct {
	keep, rung     int
	variance, bias float64
}

func (c capChoice) cost(price float64) float64 { return c.variance + price*c.bias }

// biasWeight is how many times the squared bias counts. Noise averages out over repeated releases and comes
// with a known standard deviation; bias does neither.
const biasWeight = 1

// priceRounds is enough for the price to settle to within a few percent.
const priceRounds = 6

func planCaps(s *Setting, degrees []int32) *capPlan {
	belief := believe(degrees, s.DegreeBudget)
	p := &capPlan{
		setting: s, belief: belief, model: newExcessModel(s, belief),
		excess: make([][]float64, len(belief.prior)), classes: make([]capClass, len(belief.prior)),
		minOffset: s.Mechanism.Offset(float64(slices.Min(degrees))), maxOffset: s.Mechanism.Offset(float64(slices.Max(degrees))),
	}
	for point, users := range belief.users {
		if class := &p.classes[point]; users > 0 {
			class.first, class.posterior = belief.posterior(point)
			for at := class.first; at < class.first+len(class.posterior); at++ {
				if p.excess[at] == nil {
					p.excess[at] = p.model.excess(at * belief.step)
				}
			}
		}
	}
	// The price is the slope of biasWeight·B². B falls about as 1/price, so a geometric mean lands near it.
	price := s.Weight * math.Sqrt(float64(len(degrees))) / s.CountBudget
	for range priceRounds {
		p.choose(price)
		price = math.Sqrt(price * 2 * biasWeight * max(p.bias, price/1e6))
	}
	return p
}

// choose gives every class its best limit at a price, and sums V and B.
func (p *capPlan) choose(price float64) {
	p.variance, p.bias = 0, 0
	rung := 1
	for point, users := range p.belief.users {
		if users == 0 {
			continue
		}
		// The best allowance is near the last class's, so walk downhill from there.
		class := &p.classes[point]
		best := p.bestKeep(class, rung, price)
		for _, way := range [2]int{1, -1} {
			for next := best.rung + way; next >= 1 && next < len(p.model.rungs); next += way {
				choice := p.bestKeep(class, next, price)
				if !(choice.cost(price) < best.cost(price)) {
					break
				}
				best = choice
			}
		}
		rung = best.rung
		if silent := p.silence(class); silent.cost(price) <= best.cost(price) {
			best = silent
		}
		class.capChoice = best
		p.variance, p.bias = p.variance+users*best.variance, p.bias+users*best.bias
	}
}

func pairs(d int) float64 { return float64(d) * float64(d-1) / 2 }

// silence is the choice to keep nobody, which needs no noise and loses every triangle.
func (p *capPlan) silence(class *capClass) (choice capChoice) {
	for x, weight := range class.posterior {
		choice.bias += weight * pairs((class.first+x)*p.belief.step)
	}
	return choice
}

// bestKeep tries every lattice point in the class's reach as D, for one allowance. A user with more than D
// neighbours loses the triangles of the rest, and every user loses W for each hit beyond the allowance.
func (p *capPlan) bestKeep(class *capClass, rung int, price float64) capChoice {
	s := p.setting
	best := capChoice{rung: rung, variance: math.Inf(1)}
	var lostBelow float64 // by the users whose degree is at most D
	beyond, pairsBeyond := 1.0, p.silence(class).bias
	for x, weight := range class.posterior {
		keep := (class.first + x) * p.belief.step
		var lost float64
		if table := p.excess[class.first+x]; rung < len(table) {
			lost = s.Weight * table[rung]
		}
		lostBelow, beyond, pairsBeyond = lostBelow+weight*lost, beyond-weight, pairsBeyond-weight*pairs(keep)
		scale := capSensitivity(s.Weight, Limit{keep, float64(p.model.rungs[rung])}, p.minOffset, p.maxOffset) / s.CountBudget
		choice := capChoice{keep, rung, Laplace.Variance() * scale * scale, lostBelow + max(0, pairsBeyond+beyond*(lost-pairs(keep)))}
		if keep >= 2 && choice.cost(price) < best.cost(price) {
			best = choice
		}
	}
	return best
}

func (p *capPlan) limit(i int, degree int32) Limit {
	class := &p.classes[p.belief.point(degree)]
	keep := min(i, class.keep)
	return Limit{keep, float64(min(p.model.rungs[class.rung], max(0, keep-1)))}
}
