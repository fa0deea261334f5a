// Package planner is what the rules that choose users' allowances share: a belief about the true degrees, and
// the price at which bias is traded against noise. Both use published values only.
package planner

import (
	"math"
	"slices"
)

// Belief is what the published degrees say about the true ones, on a lattice of evenly spaced degrees.
type Belief struct {
	Step  int       // the lattice's points are 0, step, 2·step, …
	most  int       // no degree is larger
	reach int       // points further than this from a published degree have no weight worth keeping
	decay float64   // the likelihood falls by this factor from one point to the next
	Users []float64 // how many users published a degree nearest each point
	Prior []float64 // the estimated number of users whose true degree is at each point
}

const (
	beliefReach  = 9  // in scales of the degree's noise: e⁻⁹ of the mass lies beyond
	beliefRounds = 20 // of expectation-maximisation; stopping early keeps the estimate smooth
)

// Believe deconvolves the histogram of published degrees, where no true one is above most. Clamping them to
// the possible degrees loses nothing, because beyond either end Laplace noise gives the same likelihood up to a factor.
func Believe(degrees []int32, most int, budget float64) *Belief {
	b := &Belief{most: most}
	b.Step = max(1, int(min(math.Round(0.5/budget), float64(b.most/16))))
	b.decay = math.Exp(-budget * float64(b.Step))
	points := b.most/b.Step + 2
	b.reach = int(min(math.Ceil(beliefReach/(budget*float64(b.Step))), float64(points)))
	b.Users = make([]float64, min(points, b.Point(slices.Max(degrees))+b.reach+1))
	for _, degree := range degrees {
		b.Users[b.Point(degree)]++
	}

	b.Prior = slices.Clone(b.Users)
	share, blurred := make([]float64, len(b.Users)), make([]float64, len(b.Users))
	b.blur(b.Users, b.Prior)
	for range beliefRounds {
		b.blur(b.Prior, blurred)
		for at, users := range b.Users {
			share[at] = users / max(blurred[at], math.SmallestNonzeroFloat64)
		}
		b.blur(share, blurred)
		for at := range b.Prior {
			b.Prior[at] *= blurred[at]
		}
	}
	return b
}

// Point returns the lattice point nearest a published degree.
func (b *Belief) Point(degree int32) int {
	return (min(max(0, int(degree)), b.most) + b.Step/2) / b.Step
}

// Degree returns the degree at a lattice point.
func (b *Belief) Degree(point int) int { return point * b.Step }

// Published returns Users.
func (b *Belief) Published() []float64 { return b.Users }

// blur convolves with the likelihood, in one pass up and one down.
func (b *Belief) blur(in, out []float64) {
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

// Posterior returns the probabilities of the true degree, from the point first on, for a user who
// published a degree at the given point.
func (b *Belief) Posterior(point int) (first int, weights []float64) {
	first = max(0, point-b.reach)
	weights = slices.Clone(b.Prior[first:min(len(b.Prior), point+b.reach+1)])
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

// NeighborDegree returns the mean and variance of the degree of a neighbour, who is taken to be chosen in
// proportion to its degree.
func (b *Belief) NeighborDegree() (mean, variance float64) {
	var first, second, third float64
	for at, users := range b.Prior {
		d := float64(at * b.Step)
		first += users * d
		second += users * d * d
		third += users * d * d * d
	}
	if first == 0 {
		return 0, 0
	}
	return second / first, max(0, third/first-second*second/(first*first))
}
