package sketch

import "math"

// This file predicts the load on a user's neighbour: the sum of its positive terms, and the sum of its negative ones.
// The cap cuts each sum at the allowance κ, so allowance.go turns loads into the bias of every κ.
//
// The server must not see a list, so the prediction has only a supposed length of the list, and the kinds of published
// rows from kinds.go. It takes two steps.
//
//  1. neighborhood guesses how much of the list each kind of row makes up.
//  2. triangleLoads or cycleLoads gives the mean and the spread of the two sums at a neighbour of each kind.
//
// Noise alone makes both sums equal on average, and cutting them equally loses nothing. The bias comes from true
// subgraphs, which lift the positive sum above the negative one. That is worst where neighbours know each other, so
// both steps suppose that they do, as far as their degrees allow.

// load is the distribution of the two sums at some of a user's neighbours. Their means differ by what those terms
// truly count.
type load struct {
	neighbors          float64 // how many bear it
	positive, negative logistic
}

// logistic is the distribution that stands for a sum of terms. Its tails are exponential, as those of a few buckets'
// noise are.
type logistic struct{ mean, scale float64 }

func newLogistic(mean, variance float64) logistic {
	return logistic{mean: mean, scale: math.Sqrt(3*max(0, variance)) / math.Pi}
}

// loadModel returns the loads in a list of the given true length.
type loadModel func(length float64) []load

// loadModel returns the model for the published rows. A node may know known times its likely degree of a list.
func (d *design) loadModel(kinds []rowKind, known float64) loadModel {
	return func(length float64) []load {
		switch {
		case length <= 1 || len(kinds) == 0:
			return nil
		case d.fourCycles:
			return d.cycleLoads(kinds, length, known)
		}
		return d.triangleLoads(kinds, length, known)
	}
}

// neighborhood returns the means of each kind of row in a list of the given length, and of all kinds together. A kind's
// weight over that of all is its share of the list. The degrees that come back are how many of the list a member may
// know: known times its own degree, and at most reach.
//
// A node is in the list in proportion to its pull: its degree, times how many of the list it may know.
func (d *design) neighborhood(kinds []rowKind, length, reach, known float64) (byKind []rowMeans, all rowMeans) {
	knows := func(part rowMeans) float64 { return min(reach, known*part.degree) }
	pull := func(part rowMeans) float64 { return part.degree * knows(part) }
	certain := math.Inf(1)
	if !d.released {
		// The kinds hold every team's rows, and a list is drawn from one team's.
		certain = certainPull(kinds, length*float64(d.teams), pull)
	}
	for _, kind := range kinds {
		var sum rowMeans
		for _, part := range kind {
			useful := min(1, certain/pull(part)) // of its pull, since no node is in the list twice
			part.degree = knows(part)
			sum.add(part, useful*part.weight*part.degree) // the part's weight has the other factor of the pull
		}
		byKind = append(byKind, sum.mean())
		all.add(sum.mean(), sum.weight)
	}
	return byKind, all.mean()
}

// certainPull draws some nodes, each with a chance in proportion to its pull, and returns the pull at which that
// chance reaches 1. A long list cannot be all hubs, because there are too few of them.
//
// Each round sets the nodes aside that are certain so far. That leaves more draws for each of the rest, and may make
// more of them certain.
func certainPull(kinds []rowKind, drawn float64, pull func(rowMeans) float64) float64 {
	certain := math.Inf(1)
	for {
		drawsLeft, pullsLeft := drawn, 0.0
		for _, kind := range kinds {
			for _, part := range kind {
				nodes := part.weight / part.degree
				if pull(part) >= certain {
					drawsLeft -= nodes
				} else {
					pullsLeft += nodes * pull(part)
				}
			}
		}
		lower := pullsLeft / drawsLeft
		falls := lower > 0 && lower < certain // not where draws or nodes have run out
		if !falls {
			return certain
		}
		certain = lower
	}
}

// places are where in the list a neighbour stands, as shares of it, with their weights: Gauss–Legendre's three points.
var places = [3]struct{ below, weight float64 }{{0.1127, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8873, 5.0 / 18}}

// triangleLoads returns a load for each kind of row at each of the places. A neighbour's terms with those below it come
// from its own row, and the others from rows of any kind. Each is a bucket with a random sign, plus 1 for a true edge.
func (d *design) triangleLoads(kinds []rowKind, length, known float64) (loads []load) {
	others := length - 1
	byKind, all := d.neighborhood(kinds, length, others, known)
	rising := (1 + all.zeros) / 2 // the chance that 1 more makes a term more positive, and not less negative
	// The positive part of a bucket with a random sign has half its mean size, and half its mean square.
	partVariance := func(m rowMeans) float64 { return m.square/2 - m.size*m.size/4 }
	for _, own := range byKind {
		for _, place := range places {
			below, above := place.below*others, (1-place.below)*others
			// What the true edges add. Those in its own row cannot add more than the size of that row's terms.
			edgesBelow := min(below*own.size, own.degree*place.below*own.gain/max(all.gain, 1e-9))
			edges := edgesBelow + own.degree*(1-place.below)
			sizes := below*own.size + above*all.size
			positive := max(edges, sizes/2+rising*edges)
			variance := below*partVariance(own) + above*partVariance(all)
			loads = append(loads, load{
				neighbors: length * own.weight / all.weight * place.weight,
				positive:  newLogistic(positive, variance),
				negative:  newLogistic(positive-edges, variance),
			})
		}
	}
	return loads
}

// cycleLoads returns a load for each kind of row. A neighbour has a term with each other neighbour in its family, whose
// number is about Poisson. A term is about normal around the two nodes' common neighbours, who are at most the fewer of
// their degrees, and are taken to be at most twice the user's.
func (d *design) cycleLoads(kinds []rowKind, length, known float64) (loads []load) {
	others, m := (length-1)/float64(d.families), float64(d.buckets)
	byKind, all := d.neighborhood(kinds, length, 2*length, known)
	for _, own := range byKind {
		deviation := math.Sqrt(m)*own.root*all.root + 1
		// positiveSum is the sum of the positive parts of the terms, if those have the given mean.
		positiveSum := func(centre float64) logistic {
			z := centre / deviation
			chance := math.Erfc(-z/math.Sqrt2) / 2 // that a term is positive
			density := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
			mean := centre*chance + deviation*density
			square := (centre*centre+m*own.square*all.square+1)*chance + centre*deviation*density
			// A Poisson sum has the variance others·square. Where terms are rare, its tail is longer than that says.
			return newLogistic(others*mean, max(others, math.Sqrt(others))*square)
		}
		common := min(own.degree, all.degree)
		loads = append(loads, load{
			neighbors: length * own.weight / all.weight,
			positive:  positiveSum(common),
			negative:  positiveSum(-common),
		})
	}
	return loads
}

// softplusSteps is how many values softplus has for each unit of z.
const softplusSteps = 16

// softplus holds ln(1 + e^−z), for z from 0 to 16.
var softplus = func() (table [16*softplusSteps + 2]float64) {
	for at := range table {
		table[at] = math.Log1p(math.Exp(-float64(at) / softplusSteps))
	}
	return table
}()

// excess returns E[(X − κ)⁺], which is what an allowance κ cuts from the sum X on average.
func (x logistic) excess(allowance float64) float64 {
	over := max(0, x.mean-allowance)
	z := softplusSteps * math.Abs(x.mean-allowance) / x.scale
	if !(z < float64(len(softplus)-2)) { // also where the scale is 0
		return over
	}
	at := int(z)
	return over + x.scale*(softplus[at]+(z-float64(at))*(softplus[at+1]-softplus[at]))
}
