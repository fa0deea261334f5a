package release

import (
	"math"
	"slices"
)

// degreeBelief is what the published degrees say about the true ones, on a lattice of evenly spaced degrees.
type degreeBelief struct {
	step  int       // the lattice's points are 0, step, 2·step, …
	most  int       // no low degree is larger
	reach int       // points further than this from a published degree have no weight worth keeping
	decay float64   // the likelihood falls by this factor from one point to the next
	users []float64 // how many users published a degree nearest each point
	prior []float64 // the estimated number of users whose true degree is at each point
}

const (
	beliefReach  = 9  // in scales of the degree's noise: e⁻⁹ of the mass lies beyond
	beliefRounds = 20 // of expectation-maximisation; stopping early keeps the estimate smooth
)

// believe deconvolves the histogram of published degrees. Clamping them to the possible degrees loses
// nothing, because beyond either end Laplace noise gives the same likelihood up to a factor.
func believe(degrees []int32, budget float64) *degreeBelief {
	b := &degreeBelief{most: len(degrees) - 1}
	b.step = max(1, int(min(math.Round(0.5/budget), float64(b.most/16))))
	b.decay = math.Exp(-budget * float64(b.step))
	points := b.most/b.step + 2
	b.reach = int(min(math.Ceil(beliefReach/(budget*float64(b.step))), float64(points)))
	b.users = make([]float64, min(points, b.point(slices.Max(degrees))+b.reach+1))
	for _, degree := range degrees {
		b.users[b.point(degree)]++
	}

	b.prior = slices.Clone(b.users)
	share, blurred := make([]float64, len(b.users)), make([]float64, len(b.users))
	b.blur(b.users, b.prior)
	for range beliefRounds {
		b.blur(b.prior, blurred)
		for at, users := range b.users {
			share[at] = users / max(blurred[at], math.SmallestNonzeroFloat64)
		}
		b.blur(share, blurred)
		for at := range b.prior {
			b.prior[at] *= blurred[at]
		}
	}
	return b
}

// point returns the lattice point nearest a published degree.
func (b *degreeBelief) point(degree int32) int {
	return (min(max(0, int(degree)), b.most) + b.step/2) / b.step
}

// blur convolves with the likelihood, in one pass up and one down.
func (b *degreeBelief) blur(in, out []float64) {
	var running float64
	for at, value := range in {
		running = running*b.decay + value
		out[at] = running
	}
	running = 0
	for at := len(in) - 1; at >= 0; at-- {
		out[at] += running
		running = (running + in[at]) * b.decay
	}
}

// posterior returns the probabilities of the true degree, from the point first on, for a user who
// published a degree at the given point.
func (b *degreeBelief) posterior(point int) (first int, weights []float64) {
	first = max(0, point-b.reach)
	weights = slices.Clone(b.prior[first:min(len(b.prior), point+b.reach+1)])
	own, sum, likelihood := point-first, weights[point-first], 1.0
	for distance := 1; distance <= b.reach; distance++ {
		likelihood *= b.decay
		for _, at := range [2]int{own - distance, own + distance} {
			if at >= 0 && at < len(weights) {
				weights[at] *= likelihood
				sum += weights[at]
			}
		}
	}
	for at := range weights {
		weights[at] /= sum
	}
	return first, weights
}

// neighborDegree returns the mean and variance of the degree of a neighbour, who is taken to be chosen in
// proportion to its degree.
func (b *degreeBelief) neighborDegree() (mean, variance float64) {
	var first, second, third float64
	for at, users := range b.prior {
		d := float64(at * b.step)
		first, second, third = first+users*d, second+users*d*d, third+users*d*d*d
	}
	if first == 0 {
		return 0, 0
	}
	return second / first, max(0, third/first-second*second/(first*first))
}
