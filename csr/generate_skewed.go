package csr

import (
	"context"
	"math"
	"sort"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/progress"
)

const weighing = "weighing the nodes"

// powerLawWeights returns the quantiles of a power law with least value 1, cut at the node count.
func powerLawWeights(ctx context.Context, g Generator) []float64 {
	meter := progress.Start(ctx, weighing, 1)
	defer meter.Clear()
	weights := make([]float64, g.Nodes)
	for rank := range progress.Each(ctx, weights, meter.Add) {
		weights[rank] = min(float64(g.Nodes), math.Pow(float64(g.Nodes)/float64(rank+1), 1/(g.Exponent-1)))
	}
	return weights
}

// powerLawEdges is half the integral of the weights, so that Resolve needs no memory.
func powerLawEdges(g Generator) float64 {
	n := float64(g.Nodes)
	if g.Exponent == 2 {
		return n * (1 + math.Log(n)) / 2
	}
	largest := min(n, math.Pow(n, 1/(g.Exponent-1)))
	return n * (1 + (math.Pow(largest, 2-g.Exponent)-1)/(2-g.Exponent)) / 2
}

// powerLawDraw picks both ends in proportion to their weights, as Chung and Lu do.
func powerLawDraw(ctx context.Context, g Generator) proposer {
	weights := powerLawWeights(ctx, g)
	if ctx.Err() != nil {
		return proposer{}
	}
	anywhere := urn(huge.Make[urnSlot](g.Nodes)).fill(weights)
	return proposer{
		draw: func(s *keyed.Stream, ends *[2]pull) {
			anywhere.pull(&ends[0], s, 1, 0)
			anywhere.pull(&ends[1], s, 1, 0)
		},
		skip: func(s *keyed.Stream) { s.Skip(2 * urnDraws) },
	}
}

// The size of SNAP's Google+ graph with directions merged.
const (
	googlePlusNodes = 107_614
	googlePlusEdges = 12_238_285
)

// The shape of the social model, chosen so that its default graph is as much work as Google+.
const (
	socialTail      = 0.85 // weights fall as rank^−socialTail, a degree exponent of 2.2
	socialHub       = 22.0 // the largest weight is this times √edges; repeats leave it a far smaller degree
	socialCircle    = 3.3  // a circle has this times the mean degree in members
	socialLocal     = 0.9  // the share of its weight that a node spends within its circle,
	socialLocalMost = 0.65 // up to this times the circle's size
)

// socialEdges keeps Google+'s mean degree, or for small graphs a twentieth of all pairs.
func socialEdges(g Generator) float64 {
	n := float64(g.Nodes)
	return min(n*googlePlusEdges/googlePlusNodes, max(n, n*n/40))
}

// socialDraw deals nodes of heavy-tailed weight into circles of equal size. Edges within a circle give
// the clustering, and the weight left over, most of a hub's, joins nodes anywhere.
func socialDraw(ctx context.Context, g Generator) proposer {
	const dealing = 0.8 // of the time
	meter := progress.Start(ctx, weighing, 1)
	defer meter.Clear()
	ends := 2 * float64(g.Edges)
	circles := max(1, int(float64(g.Nodes)/max(8, socialCircle*ends/float64(g.Nodes))))
	size := float64(g.Nodes) / float64(circles)

	// The weights are hub·(1 + rank/width)^−socialTail, with the width at which they sum to the edges' ends.
	hub, n := socialHub*math.Sqrt(float64(g.Edges)), float64(g.Nodes)
	width := float64(1 + sort.Search(g.Nodes, func(w int) bool {
		width := float64(w + 1)
		return hub*width*(math.Pow(1+n/width, 1-socialTail)-1)/(1-socialTail) >= ends
	}))
	members := make([][]float64, circles) // node v is member v/circles of circle v%circles
	global := make([]float64, g.Nodes)
	var localSum, sum float64
	for v := range progress.Each(ctx, global, meter.Part(dealing)) {
		weight := hub * math.Pow(1+float64(v)/width, -socialTail)
		local := min(socialLocal*weight, socialLocalMost*size)
		members[v%circles] = append(members[v%circles], local)
		global[v] = weight - local
		localSum, sum = localSum+local, sum+weight
	}
	if ctx.Err() != nil {
		return proposer{}
	}
	anywhere, slots := urn(huge.Make[urnSlot](g.Nodes)).fill(global), urn(huge.Make[urnSlot](g.Nodes))
	smaller, larger := g.Nodes/circles, g.Nodes%circles // the first circles have one member more
	within := func(c int) urn { return slots[c*smaller+min(c, larger) : (c+1)*smaller+min(c+1, larger)] }
	for c, weights := range progress.Each(ctx, members, meter.Part(1-dealing)) {
		within(c).fill(weights)
	}
	return proposer{
		draw: func(s *keyed.Stream, ends *[2]pull) {
			from, stride, first := anywhere, 1, 0
			if s.Uniform()*sum < localSum {
				c := s.Below(circles)
				from, stride, first = within(c), circles, c
			}
			from.pull(&ends[0], s, stride, first)
			from.pull(&ends[1], s, stride, first)
		},
		skip: func(s *keyed.Stream) {
			draws := 2 * urnDraws
			if s.Uniform()*sum < localSum {
				draws++
			}
			s.Skip(draws)
		},
	}
}
