package sketch

import (
	"context"
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/internal/shard"
)

// This file sums all published rows up in a few hundred means, from which loads.go predicts what the cap will cut.
//
// One mean over all rows would not do. Rows with few buckets differ widely in the size of their buckets, and those with
// large ones use up allowances first. So rows are sorted into kinds by that size. A hub is in more lists than a leaf
// is, so each kind is divided again by its owners' degrees.

// rowMeans is weighted means over some rows, or their sums before dividing by the weight.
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

// add takes means into the sums, with a weight of their own.
func (m *rowMeans) add(other rowMeans, weight float64) {
	m.weight += weight
	m.degree += weight * other.degree
	m.size += weight * other.size
	m.square += weight * other.square
	m.root += weight * other.root
	m.zeros += weight * other.zeros
	m.gain += weight * other.gain
}

// mean turns sums into means, and keeps their weight.
func (m rowMeans) mean() rowMeans {
	w := m.weight
	return rowMeans{
		weight: w, degree: m.degree / w, size: m.size / w, square: m.square / w,
		root: m.root / w, zeros: m.zeros / w, gain: m.gain / w,
	}
}

// rowKind is the rows whose buckets have about one size, in parts whose owners' degrees have as many binary digits.
// A row's weight is its owner's degree, which is how many lists it is in.
type rowKind []rowMeans

const (
	kindsPerOctave = 3
	mostOctaves    = 35 // of a size or of a degree
)

// kindSums is the sums of some rows, by kind. A kind without rows is nil.
type kindSums [mostOctaves * kindsPerOctave]rowKind

func (s *kindSums) at(kind, digits int) *rowMeans {
	if s[kind] == nil {
		s[kind] = make(rowKind, mostOctaves)
	}
	return &s[kind][digits]
}

// addRow takes the means of one row.
func (s *kindSums) addRow(row rowMeans) {
	fraction, octave := math.Frexp(1 + 4*row.size) // the fraction is from 1/2 to 1
	kind := kindsPerOctave*octave + int((2*fraction-1)*kindsPerOctave)
	s.at(kind, bits.Len(uint(row.degree))).add(row, row.degree)
}

func (s *kindSums) addAll(other *kindSums) {
	for kind, parts := range other {
		for digits, sum := range parts {
			if sum.weight > 0 {
				s.at(kind, digits).add(sum.mean(), sum.weight)
			}
		}
	}
}

// means returns the kinds and the parts that have rows.
func (s *kindSums) means() (kinds []rowKind) {
	for _, parts := range s {
		var kind rowKind
		for _, sum := range parts {
			if sum.weight != 0 {
				kind = append(kind, sum.mean())
			}
		}
		if kind != nil {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// describeRow returns the means of one row, given the likely length of its owner's list and the variance of the noise.
func (d *design) describeRow(buckets []int32, likely, noise float64) rowMeans {
	var sizes, zeros int64
	for _, bucket := range buckets {
		size := max(int64(bucket), -int64(bucket))
		sizes += size
		zeros += 1 - min(1, size)
	}
	m := float64(len(buckets))
	square := squaredNorm(buckets) / m
	return rowMeans{
		degree: 1 + likely, // a node with no neighbour below it still has some above
		size:   float64(sizes) / m,
		square: square,
		root:   math.Sqrt(square),
		zeros:  float64(zeros) / m,
		gain:   square / d.bucketVariance(noise, likely/m),
	}
}

// rowKinds sums the published rows up. It adds the cohorts in their order, so no rounding depends on the workers.
func (d *design) rowKinds(
	ctx context.Context, degrees []int32, cohorts []cohort, published *rows, workers int,
) ([]rowKind, error) {
	noise, byCohort := noiseVariance(d.rowBudget), make([]kindSums, len(cohorts))
	err := shard.Run(ctx, workers, len(cohorts), func(_, at int) error {
		if c := &cohorts[at]; c.hasRows {
			for k := range d.members(*c) {
				byCohort[at].addRow(d.describeRow(published.row(k), d.likelyDegree(c, k, degrees[k]), noise))
			}
		}
		return nil
	})
	var all kindSums
	for at := range byCohort {
		all.addAll(&byCohort[at])
	}
	return all.means(), err
}
