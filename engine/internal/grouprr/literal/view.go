package literal

import (
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
)

// view is what one user of the literal protocol has downloaded. Its methods are the definitions of the
// counts and their sensitivities, one term at a time.
type view struct {
	scheme  *scheme.Scheme
	limit   release.Limit
	hashes  []mech.Hash
	offsets []float64
	ones    [][]int // for each row, the positions of the ones received
}

// hit reports whether the pair j < k is a hit.
func (v *view) hit(j, k int) bool {
	_, found := slices.BinarySearch(v.ones[k], v.scheme.Mechanism.Position(v.hashes[k], j))
	return found
}

// estimate is x(a,b), the unbiased estimate of an edge.
func (v *view) estimate(a, b int) float64 {
	j, k := min(a, b), max(a, b)
	if v.hit(j, k) {
		return v.scheme.Weight - v.offsets[k]
	}
	return -v.offsets[k]
}

// triangles returns the user's clipped count, and fills in what its release needs to scale the noise.
func (v *view) triangles(user *release.User, low []uint32) float64 {
	for _, k := range low {
		user.Offsets = append(user.Offsets, v.offsets[k])
	}
	if user.Index > 0 {
		user.MinOffset, user.MaxOffset = slices.Min(v.offsets), slices.Max(v.offsets)
	}
	if v.scheme.Release.Traits().Influence {
		user.Influence.Step = user.TriangleStep(&v.scheme.Setting)
		for other := range user.Index {
			widen(&user.Influence, other, low, v.estimate)
		}
	}
	return v.scheme.Release.Plain(&v.scheme.Setting, user, func(j, k int) bool { return v.hit(int(low[j]), int(low[k])) })
}

// cycles returns user i's count of the 4-cycles whose lowest node is opposite it, and their sensitivity.
func (v *view) cycles(i int, neighbors []uint32) (count float64, influence release.Influence) {
	paths := func(a, b int) (sum float64) {
		for j := range min(i, a, b) {
			sum += v.estimate(j, a) * v.estimate(j, b)
		}
		return sum
	}
	for x, b := range neighbors {
		for _, a := range neighbors[:x] {
			count += paths(int(a), int(b))
		}
	}
	for b := range v.offsets {
		if b == i || !v.scheme.Release.Traits().Influence {
			continue
		}
		widen(&influence, b, neighbors, paths)
		for a := range b {
			if a != i {
				influence.Step = max(influence.Step, math.Abs(paths(a, b)))
			}
		}
	}
	return count, influence
}

// widen takes into account what adding or removing the neighbour other would change.
func widen(influence *release.Influence, other int, neighbors []uint32, term func(a, b int) float64) {
	var sum float64
	for _, u := range neighbors {
		if int(u) != other {
			sum += term(int(u), other)
		}
	}
	influence.Low, influence.High = min(influence.Low, sum), max(influence.High, sum)
}
