package sketch

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/internal/shard"
)

// rowMeans is means over some rows, or their sums before dividing by the weight.
type rowMeans struct {
	weight       float64
	degree       float64 // the owner's likely true degree
	size, square float64 // of a bucket
	root         float64 // of the row's mean square
	zeros        float64 // the share of buckets that are 0
	// gain is the mean term of a true edge, given the row. It is 1 on average, but the signs of an owner's neighbours
	// are what makes a bucket large, so it is the row's mean square over the expected one.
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

// Rows are sorted into kinds by the size of their buckets, in which those with few buckets differ widely, and within a
// kind by the number of binary digits of their owner's degree.
const (
	kindsPerOctave = 3
	mostOctaves    = 35
)

// kindSums is the weighted sums of some rows, by kind and then by degree. A kind without rows is nil.
type kindSums [mostOctaves * kindsPerOctave][]rowMeans

func (s *kindSums) at(kind, digits int) *rowMeans {
	if s[kind] == nil {
		s[kind] = make([]rowMeans, mostOctaves)
	}
	return &s[kind][digits]
}

// addRow takes a row whose owner's list has about the given length.
func (d *design) addRow(sums *kindSums, buckets []int32, likely, noise float64) {
	var sizes, zeros int64
	for _, bucket := range buckets {
		size := max(int64(bucket), -int64(bucket))
		sizes, zeros = sizes+size, zeros+1-min(1, size)
	}
	m := float64(len(buckets))
	// A node with no neighbour below it still has some above.
	one := rowMeans{degree: 1 + likely, size: float64(sizes) / m, zeros: float64(zeros) / m}
	one.square = squaredNorm(buckets) / m
	one.root, one.gain = math.Sqrt(one.square), one.square/d.bucketVariance(noise, likely/m)
	fraction, octave := math.Frexp(1 + 4*one.size)
	kind := kindsPerOctave*octave + int((2*fraction-1)*kindsPerOctave)
	sums.at(kind, bits.Len(uint(one.degree))).add(one, one.degree)
}

func (d *design) rowKinds(
	ctx context.Context, degrees []int32, cohorts []cohort, published *rows, workers int,
) ([][]rowMeans, error) {
	noise, byCohort := noiseVariance(d.rowBudget), make([]kindSums, len(cohorts))
	err := shard.Run(ctx, workers, len(cohorts), func(_, at int) error {
		if c := &cohorts[at]; c.hasRows {
			for k := range d.members(*c) {
				d.addRow(&byCohort[at], published.row(k), d.likelyDegree(c, k, degrees[k]), noise)
			}
		}
		return nil
	})
	var all kindSums
	for _, sums := range byCohort {
		for kind, parts := range sums {
			for digits, sum := range parts {
				if sum.weight > 0 {
					all.at(kind, digits).add(sum.mean(), sum.weight)
				}
			}
		}
	}
	kinds := all[:]
	for at, kind := range kinds {
		kinds[at] = slices.DeleteFunc(kind, func(m rowMeans) bool { return m.weight == 0 })
		for x, sum := range kinds[at] {
			kinds[at][x] = sum.mean()
		}
	}
	return slices.DeleteFunc(kinds, func(kind []rowMeans) bool { return len(kind) == 0 }), err
}
