package sketch

import (
	"math"
	"math/bits"
	"slices"
)

// This file predicts, from what round 1 published, how much of its allowances a user's neighbour would use.
//
// The cap loses the most where neighbours know each other, so the prediction supposes that they do, as far as their
// degrees allow. A node is then a neighbour in proportion to its degree, and to how much of the list it could know.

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

// rowMeans is means over some rows, or their sums before dividing by the weight.
type rowMeans struct {
	weight       float64
	degree       float64 // the owner's likely true degree
	size, square float64 // of a cell
	root         float64 // of the row's mean square
	zeros        float64 // the share of cells that are 0
	// gain is the mean term of a true edge, given the row. It is 1 on average, but the signs of an owner's neighbours
	// are what makes a cell large, so it is the row's mean square over the expected one.
	gain float64
}

func (m *rowMeans) add(other rowMeans, weight float64) {
	m.weight, m.degree, m.size = m.weight+weight, m.degree+weight*other.degree, m.size+weight*other.size
	m.square, m.root, m.zeros = m.square+weight*other.square, m.root+weight*other.root, m.zeros+weight*other.zeros
	m.gain += weight * other.gain
}

func (m rowMeans) mean() rowMeans {
	w := m.weight
	return rowMeans{w, m.degree / w, m.size / w, m.square / w, m.root / w, m.zeros / w, m.gain / w}
}

// Rows are sorted into kinds by the size of their cells, in which those with few cells differ widely, and within a
// kind by the number of binary digits of their owner's degree.
const (
	kindsPerOctave = 3
	mostOctaves    = 35
)

func (d *design) rowKinds(degrees []int32, cohorts []cohort, published *rows) (kinds [][]rowMeans) {
	noise := noiseVariance(d.rowBudget)
	kinds = make([][]rowMeans, mostOctaves*kindsPerOctave)
	for k, likely := range d.likelyDegrees(cohorts, degrees) {
		cells := published.row(k)
		var sizes, zeros int64
		for _, cell := range cells {
			size := max(int64(cell), -int64(cell))
			sizes, zeros = sizes+size, zeros+1-min(1, size)
		}
		m := float64(len(cells))
		// A node with no neighbour below it still has some above.
		one := rowMeans{degree: 1 + likely, size: float64(sizes) / m, square: squaredNorm(cells) / m, zeros: float64(zeros) / m}
		one.root, one.gain = math.Sqrt(one.square), one.square/d.cellVariance(noise, (one.degree-1)/m)
		fraction, octave := math.Frexp(1 + 4*one.size)
		kind := &kinds[kindsPerOctave*octave+int((2*fraction-1)*kindsPerOctave)]
		if *kind == nil {
			*kind = make([]rowMeans, mostOctaves)
		}
		(*kind)[bits.Len(uint(one.degree))].add(one, one.degree)
	}
	for at, kind := range kinds {
		kinds[at] = slices.DeleteFunc(kind, func(m rowMeans) bool { return m.weight == 0 })
		for x, sum := range kinds[at] {
			kinds[at][x] = sum.mean()
		}
	}
	return slices.DeleteFunc(kinds, func(kind []rowMeans) bool { return len(kind) == 0 })
}

// neighborhood returns the means of each kind, and of all, among the neighbours in a list of the given length. Their
// degree is then how many of the list they could know, for a whole degree of factor times the published one.
func neighborhood(kinds [][]rowMeans, length, factor float64) (means []rowMeans, all rowMeans) {
	for _, kind := range kinds {
		var sum rowMeans
		for _, part := range kind {
			part.degree = min(length, factor*part.degree)
			sum.add(part, part.weight*part.degree)
		}
		means = append(means, sum.mean())
		all.add(sum.mean(), sum.weight)
	}
	return means, all.mean()
}

func (d *design) loadModel(degrees []int32, cohorts []cohort, published *rows) loadModel {
	kinds, loads := d.rowKinds(degrees, cohorts, published), triangleLoads
	if d.fourCycles {
		loads = d.cycleLoads
	}
	return func(degree float64) []load {
		if degree <= 1 {
			return nil
		}
		return loads(kinds, degree)
	}
}

// places are where in the list a neighbour stands, as shares of it, with their weights: Gauss–Legendre's three points.
var places = [3]struct{ below, weight float64 }{{0.1127, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8873, 5.0 / 18}}

// triangleLoads: a neighbour's terms with those below it come from its own row, and the others from rows of any
// kind. Each is a cell with a random sign, plus 1 for a true edge. A node's whole degree is taken to be twice its
// low degree.
func triangleLoads(kinds [][]rowMeans, degree float64) (loads []load) {
	others := degree - 1
	means, all := neighborhood(kinds, others, 2)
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
func (d *design) cycleLoads(kinds [][]rowMeans, degree float64) (loads []load) {
	others, m := (degree-1)/float64(d.families), float64(d.cells)
	means, all := neighborhood(kinds, 2*degree, 1)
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
