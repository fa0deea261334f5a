package sketch

import "math"

// This file predicts, from what round 1 published, how much of its allowances a user's neighbour would use.
//
// The cap loses the most where neighbours know each other, so the prediction supposes that they do, as far as their
// degrees allow. A node is then a neighbour in proportion to its pull: its degree, times how much of the list it could
// know.

// load is the distribution of the summed positive terms, and of the summed negative ones, at some of a user's
// neighbours. The two means differ by what those terms truly count.
type load struct {
	neighbors   float64
	mean, scale [2]float64
}

// loadModel returns the loads of a user with the given true degree.
type loadModel func(degree float64) []load

// logisticScale returns the scale of the logistic distribution with a variance.
func logisticScale(variance float64) float64 { return math.Sqrt(3*max(0, variance)) / math.Pi }

// neighborhood returns the means of each kind, and of all, among the neighbours in a list of the given length. Their
// degree is then how many of the list they could know: known times their own, and at most reach.
func (d *design) neighborhood(kinds [][]rowMeans, length, reach, known float64) (means []rowMeans, all rowMeans) {
	pull := func(part rowMeans) float64 { return part.degree * min(reach, known*part.degree) }
	certain := math.Inf(1)
	if !d.released {
		certain = certainPull(kinds, length*float64(d.teams), pull)
	}
	for _, kind := range kinds {
		var sum rowMeans
		for _, part := range kind {
			share := min(1, certain/pull(part))
			part.degree = min(reach, known*part.degree)
			sum.add(part, share*part.weight*part.degree)
		}
		means = append(means, sum.mean())
		all.add(sum.mean(), sum.weight)
	}
	return means, all.mean()
}

// certainPull draws some nodes, each with a chance in proportion to its pull, and returns the pull at which that
// chance reaches 1. A long list cannot be all hubs, because there are too few of them.
func certainPull(kinds [][]rowMeans, drawn float64, pull func(rowMeans) float64) float64 {
	certain := math.Inf(1)
	for {
		left, pulls := drawn, 0.0
		for _, kind := range kinds {
			for _, part := range kind {
				if nodes := part.weight / part.degree; pull(part) >= certain {
					left -= nodes
				} else {
					pulls += nodes * pull(part)
				}
			}
		}
		lower := pulls / left
		if !(lower > 0 && lower < certain) {
			return certain
		}
		certain = lower
	}
}

func (d *design) loadModel(kinds [][]rowMeans, known float64) loadModel {
	loads := d.triangleLoads
	if d.fourCycles {
		loads = d.cycleLoads
	}
	return func(degree float64) []load {
		if degree <= 1 || len(kinds) == 0 {
			return nil
		}
		return loads(kinds, degree, known)
	}
}

// places are where in the list a neighbour stands, as shares of it, with their weights: Gauss–Legendre's three points.
var places = [3]struct{ below, weight float64 }{{0.1127, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8873, 5.0 / 18}}

// triangleLoads: a neighbour's terms with those below it come from its own row, and the others from rows of any
// kind. Each is a bucket with a random sign, plus 1 for a true edge.
func (d *design) triangleLoads(kinds [][]rowMeans, degree, known float64) (loads []load) {
	others := degree - 1
	means, all := d.neighborhood(kinds, degree, others, known)
	rising := (1 + all.zeros) / 2 // the chance that 1 more makes a term more positive, and not less negative
	for _, kind := range means {
		for _, place := range places {
			below, above := place.below*others, (1-place.below)*others
			edges := min(below*kind.size, kind.degree*place.below*kind.gain/max(all.gain, 1e-9)) + kind.degree*(1-place.below)
			up := max(edges, (below*kind.size+above*all.size)/2+rising*edges)
			scale := logisticScale(below*(kind.square/2-kind.size*kind.size/4) + above*(all.square/2-all.size*all.size/4))
			loads = append(loads, load{degree * kind.weight / all.weight * place.weight, [2]float64{up, up - edges}, [2]float64{scale, scale}})
		}
	}
	return loads
}

// cycleLoads: a neighbour has a term with each other neighbour in its family, whose number is about Poisson. A term
// is about normal around the two nodes' common neighbours, who are at most the fewer of their degrees, and are taken
// to be at most twice the user's.
func (d *design) cycleLoads(kinds [][]rowMeans, degree, known float64) (loads []load) {
	others, m := (degree-1)/float64(d.families), float64(d.buckets)
	means, all := d.neighborhood(kinds, degree, 2*degree, known)
	for _, kind := range means {
		common, deviation := min(kind.degree, all.degree), math.Sqrt(m)*kind.root*all.root+1
		l := load{neighbors: degree * kind.weight / all.weight}
		for side, centre := range [2]float64{common, -common} {
			z := centre / deviation
			chance, density := math.Erfc(-z/math.Sqrt2)/2, math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
			square := (centre*centre+m*kind.square*all.square+1)*chance + centre*deviation*density
			l.mean[side], l.scale[side] = others*(centre*chance+deviation*density), logisticScale(max(others, math.Sqrt(others))*square)
		}
		loads = append(loads, l)
	}
	return loads
}
