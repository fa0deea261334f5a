package results

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
)

// PowerLaw is cost = Factor · size^Exponent.
type PowerLaw struct {
	Factor   float64
	Exponent bench.Measure
}

// At returns the cost at a size.
func (p *PowerLaw) At(size float64) float64 { return p.Factor * math.Pow(size, p.Exponent.Value) }

// leastSpan is the ratio of the largest size to the smallest below which an exponent would be mostly noise.
const leastSpan = 1.5

// Fit returns the least-squares line through the logarithms, or nil. The exponent's standard error is the larger of
// what the points' own errors imply and, from three points on, what their scatter about the line does.
func Fit(sizes []float64, costs []bench.Measure) *PowerLaw {
	var xs, ys []float64
	for at, cost := range costs {
		xs = append(xs, math.Log(sizes[at]))
		ys = append(ys, math.Log(cost.Value))
	}
	if len(xs) < 2 || slices.Max(xs)-slices.Min(xs) < math.Log(leastSpan) {
		return nil
	}
	intercept, slope := stat.LinearRegression(xs, ys, nil, false)
	mean, variance := stat.MeanVariance(xs, nil)
	points := float64(len(xs))
	spread := (points - 1) * variance
	var implied, scatter float64 // two variances of the slope
	for at, cost := range costs {
		// A relative error of the cost is an error of its logarithm, and moves the slope by the point's leverage.
		pull := (xs[at] - mean) / spread * (cost.StdErr / cost.Value)
		implied += pull * pull
		if points > 2 {
			residual := ys[at] - intercept - slope*xs[at]
			scatter += residual * residual / (points - 2) / spread
		}
	}
	return &PowerLaw{math.Exp(intercept), bench.Measure{Value: slope, StdErr: math.Sqrt(max(implied, scatter))}}
}

// LoadingBytes is what a graph takes in all while it is read, generated, reordered or counted exactly.
func LoadingBytes(nodes, edges float64) float64 { return 11*edges + 64*nodes }

// GraphBytes is what a graph takes once it is built.
func GraphBytes(nodes, edges float64) float64 { return 8*edges + 12*nodes }

// MostEdges extrapolates from one algorithm on its two largest graphs to the most edges with which both loading and a
// trial fit in memory. A trial's peak goes on along the line through the two, but grows at least as the graph itself
// does. It is 0 if a memory is unknown.
func MostEdges(before, last *Cell, memory int64) float64 {
	peak := last.Summary().PeakMemoryBytes
	if memory == 0 || peak == 0 {
		return 0
	}
	nodesPerEdge := float64(last.Nodes) / float64(last.Edges)
	bytesPerEdge := float64(peak-before.Summary().PeakMemoryBytes) / float64(last.Edges-before.Edges)
	bytesPerEdge = max(bytesPerEdge, GraphBytes(nodesPerEdge, 1))
	forTrial := float64(last.Edges) + float64(memory-peak)/bytesPerEdge
	forLoading := float64(memory) / LoadingBytes(nodesPerEdge, 1)
	return max(min(forTrial, forLoading), float64(last.Edges)) // the last has run, after all
}
