package release

import (
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/internal/shard"
)

// capPlan chooses D and κ for each published degree, from the published degrees alone.
// planner.FindPrice explains the balance that it strikes.
type capPlan struct {
	setting              *Setting
	belief               *planner.Belief
	model                *excessModel
	excess               [][]float64 // by lattice point and rung
	minOffset, maxOffset float64
	classes              []capClass // by lattice point
	occupied             []int      // the lattice points that have users
	workers              int

	variance, bias float64 // V and B as predicted
}

// capClass is the users whose published degrees are nearest one lattice point.
type capClass struct {
	first     int
	posterior []float64
	pairs     float64 // expected; all are lost by keeping nobody
	start     int     // the rung from which to search
	capChoice
}

// capChoice is a limit and its predicted cost to one user.
type capChoice struct {
	keep, rung     int
	variance, bias float64
}

func (c capChoice) cost(price float64) float64 { return c.variance + price*c.bias }

// classesPerWorker is how many classes repay starting a goroutine.
const classesPerWorker = 32

func planCaps(s *Setting, degrees []int32, workers int) *capPlan {
	belief := planner.Believe(degrees, len(degrees)-1, s.DegreeBudget)
	p := &capPlan{
		setting: s, belief: belief, model: newExcessModel(s, belief),
		excess: make([][]float64, len(belief.Prior)), classes: make([]capClass, len(belief.Prior)),
		minOffset: s.Mechanism.Offset(float64(slices.Min(degrees))), maxOffset: s.Mechanism.Offset(float64(slices.Max(degrees))),
	}
	for point, users := range belief.Users {
		if users > 0 {
			p.occupied = append(p.occupied, point)
		}
	}
	p.workers = min(shard.Workers(workers), 1+len(p.occupied)/classesPerWorker)
	p.eachClass(func(class *capClass, point int) { class.first, class.posterior = belief.Posterior(point) })
	p.tabulateExcess()
	p.eachClass(p.prepare)
	planner.FindPrice(5*s.Weight*math.Sqrt(float64(len(degrees)))/s.CountBudget, p.choose)
	return p
}

func (p *capPlan) eachClass(do func(class *capClass, point int)) {
	shard.For(p.workers, len(p.occupied), func(_, at int) { do(&p.classes[p.occupied[at]], p.occupied[at]) })
}

// tabulateExcess fills excess at each true degree that some class may have.
func (p *capPlan) tabulateExcess() {
	possible := make([]bool, len(p.excess))
	for _, point := range p.occupied {
		class := &p.classes[point]
		for x := range class.posterior {
			possible[class.first+x] = true
		}
	}
	scratch := make([][]float64, p.workers)
	shard.For(p.workers, len(possible), func(worker, point int) {
		if possible[point] {
			p.excess[point] = p.model.excess(p.belief.Degree(point), &scratch[worker])
		}
	})
}

func (p *capPlan) prepare(class *capClass, point int) {
	for x, weight := range class.posterior {
		class.pairs += weight * pairs(p.belief.Degree(class.first+x))
	}
	// The cost is flat where an allowance is far too small, so the search starts from one that loses little:
	// a twentieth of a hit for each neighbour, at a degree just above the published one.
	above := min(point+2, class.first+len(class.posterior)-1)
	for class.start = 1; class.start < len(p.excess[above]) && 20*p.excess[above][class.start] > float64(above*p.belief.Step); {
		class.start++
	}
}

// choose gives every class its best limit at a price. It sums V and B in order, so no rounding depends on the workers.
func (p *capPlan) choose(price float64) (variance, bias float64) {
	p.eachClass(func(class *capClass, _ int) { class.capChoice = p.best(class, price) })
	p.variance, p.bias = 0, 0
	for _, point := range p.occupied {
		users, class := p.belief.Users[point], &p.classes[point]
		p.variance += users * class.variance
		p.bias += users * class.bias
	}
	return p.variance, p.bias
}

// best climbs the rungs from the class's start, and then descends, for as long as the cost falls.
func (p *capPlan) best(class *capClass, price float64) capChoice {
	start := min(class.start, len(p.model.rungs)-1)
	best := p.bestKeep(class, start, price)
	for _, way := range [2]int{1, -1} {
		for next := start + way; next >= 1 && next < len(p.model.rungs) && best.rung == next-way; next += way {
			if choice := p.bestKeep(class, next, price); choice.cost(price) < best.cost(price) {
				best = choice
			}
		}
	}
	if silent := (capChoice{bias: class.pairs}); silent.cost(price) <= best.cost(price) {
		return silent // keep nobody, and add no noise
	}
	return best
}

func pairs(d int) float64 { return float64(d) * float64(d-1) / 2 }

// bestKeep tries every lattice point in the class's reach as D, for one allowance. A user with more than D
// neighbours loses the triangles of the rest, and every user loses W for each hit beyond the allowance.
func (p *capPlan) bestKeep(class *capClass, rung int, price float64) capChoice {
	s, allowance := p.setting, float64(p.model.rungs[rung])
	perSensitivity := Laplace.Variance() / (s.CountBudget * s.CountBudget)
	best := capChoice{rung: rung, variance: math.Inf(1)}
	var lostBelow float64 // by the users whose degree is at most D
	beyond, pairsBeyond := 1.0, class.pairs
	for x, weight := range class.posterior {
		keep := (class.first + x) * p.belief.Step
		var lost float64
		if table := p.excess[class.first+x]; rung < len(table) {
			lost = s.Weight * table[rung]
		}
		lostBelow, beyond, pairsBeyond = lostBelow+weight*lost, beyond-weight, pairsBeyond-weight*pairs(keep)
		bias := lostBelow + math.Abs(pairsBeyond+beyond*(lost-pairs(keep))) // negative only by rounding
		if keep < 2 || price*bias >= best.cost(price) {
			continue
		}
		sensitivity := capSensitivity(s.Weight, Limit{keep, allowance}, p.minOffset, p.maxOffset)
		if choice := (capChoice{keep, rung, perSensitivity * sensitivity * sensitivity, bias}); choice.cost(price) < best.cost(price) {
			best = choice
		} else if choice.variance > best.cost(price) {
			break
		}
	}
	return best
}

func (p *capPlan) limit(i int, degree int32) Limit {
	class := &p.classes[p.belief.Point(degree)]
	keep := min(i, class.keep)
	return Limit{keep, float64(min(p.model.rungs[class.rung], max(0, keep-1)))}
}
