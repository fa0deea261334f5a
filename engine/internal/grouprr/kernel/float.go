package kernel

import (
	"math"

	"github.com/grouprr/grouprr/internal/simd"
)

// The conversions to float64 in this file forbid fused multiply-adds, so that every form rounds alike.

// AddScaled adds factor·x to sums and returns the largest magnitude among the new sums.
func AddScaled(sums []float64, factor float64, x []float64) (largest float64) {
	x = x[:len(sums)]
	if whole := len(sums) &^ 7; simd.Vector() && whole > 0 {
		largest = addScaledVector(&sums[0], &x[0], whole, factor)
		sums, x = sums[whole:], x[whole:]
	}
	for b := range sums {
		sums[b] += float64(factor * x[b])
		if size := math.Abs(sums[b]); size > largest {
			largest = size
		}
	}
	return largest
}

// Span returns the least and the greatest of weight·counts[v] − terms·offsets[v], or ±Inf if there are none.
// Counts must be below 2³¹.
func Span(counts []uint32, weight float64, offsets []float64, terms float64) (low, high float64) {
	offsets = offsets[:len(counts)]
	if simd.Current() == simd.AVX512 && len(counts) >= 8 {
		return spanAVX512(&counts[0], &offsets[0], len(counts), weight, terms)
	}
	low, high = math.Inf(1), math.Inf(-1)
	if whole := len(counts) &^ 7; simd.Vector() && whole > 0 {
		low, high = spanVector(&counts[0], &offsets[0], whole, weight, terms)
		counts, offsets = counts[whole:], offsets[whole:]
	}
	for v, count := range counts {
		value := float64(weight*float64(count)) - float64(terms*offsets[v])
		if value < low {
			low = value
		}
		if value > high {
			high = value
		}
	}
	return low, high
}
