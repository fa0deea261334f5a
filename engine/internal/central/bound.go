package central

import (
	"iter"
	"math"
	"slices"

	"github.com/grouprr/grouprr/csr"
)

// bound is the most that one edge can change the count by, in any graph within s edges of this one:
// local + s·step + s(s−1)/2·growth. A neighbouring graph's bound at s is at most this graph's at s + 1.
type bound struct{ local, step, growth float64 }

func (b bound) at(s float64) float64 { return b.local + s*b.step + s*(s-1)/2*b.growth }

// smooth returns the largest e^(−βs)·at(s) over whole numbers s ≥ 0.
func (b bound) smooth(beta float64) float64 {
	// The derivative is 0 where β·at(s) = at′(s), which is a quadratic equation in s, or a linear one.
	slope := b.step - b.growth/2
	square, linear, constant := beta*b.growth/2, beta*slope-b.growth, beta*b.local-slope
	peak := -constant / linear
	if square > 0 {
		peak = (math.Sqrt(max(0, linear*linear-4*square*constant)) - linear) / (2 * square)
	}
	s := math.Floor(max(0, peak))
	return max(b.local, math.Exp(-beta*s)*b.at(s), math.Exp(-beta*(s+1))*b.at(s+1))
}

// triangleBound starts from the most neighbours that two nodes share, which one more edge raises by at most 1.
func triangleBound(g *csr.Graph) bound {
	degree := func(node int) int { return len(g.Neighbors(node)) }
	nodes := make([]int, g.Nodes())
	for node := range nodes {
		nodes[node] = node
	}
	slices.SortFunc(nodes, func(a, b int) int { return degree(b) - degree(a) })
	most := 0
	shared := make([]int32, g.Nodes()) // with the present node
	for _, node := range nodes {
		if degree(node) <= most { // no later node can share more
			break
		}
		for other := range twoStepsFrom(g, node) {
			shared[other]++
		}
		shared[node] = 0
		for other := range twoStepsFrom(g, node) {
			most, shared[other] = max(most, int(shared[other])), 0
		}
	}
	return bound{local: float64(most), step: 1}
}

// twoStepsFrom yields the end of each walk of two edges.
func twoStepsFrom(g *csr.Graph, node int) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for _, middle := range g.Neighbors(node) {
			for _, end := range g.Neighbors(int(middle)) {
				if !yield(end) {
					return
				}
			}
		}
	}
}

// cycleBound starts from the most walks of two edges from one node, since each 4-cycle through a new edge begins with
// its own such walk. One more edge adds at most the largest degree plus 2 to those, and 1 to the largest degree.
func cycleBound(g *csr.Graph) bound {
	most := 0
	for node := range g.Nodes() {
		walks := 0
		for _, middle := range g.Neighbors(node) {
			walks += len(g.Neighbors(int(middle)))
		}
		most = max(most, walks)
	}
	return bound{local: float64(most), step: float64(g.MaxDegree() + 2), growth: 1}
}
