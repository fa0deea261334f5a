package release

import (
	"math"
	"sort"

	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
)

// ARRClip is the double clipping of Imola, Murakami and Chaudhuri. It caps only the lower end of each pair,
// so W·κ is not a true sensitivity.
type ARRClip struct{}

// The margin α on the degree, and the probability β with which a neighbour may exceed κ.
const (
	arrClipMargin  = 150
	arrClipFailure = 1e-6
)

// Traits implements Release.
func (ARRClip) Traits() Traits { return Traits{Degrees: true} }

// Limiter implements Release.
func (ARRClip) Limiter(s *Setting, _ []int32, _ int) Limiter {
	known := map[int32]Limit{}
	return func(_ int, degree int32) Limit {
		limit, found := known[degree]
		if !found {
			d := max(0, float64(degree)+arrClipMargin)
			limit = Limit{int(d), arrThreshold(s, d)}
			known[degree] = limit
		}
		return limit
	}
}

// arrThreshold returns the least multiple of the expected hits whose Chernoff bound is small enough, or d.
func arrThreshold(s *Setting, d float64) float64 {
	mu := float64(s.Mechanism.Threshold(1)) / mech.Unit
	unit := mu * s.Gate.Rate(&s.Mechanism)
	rate, factor := unit, 1.0
	if s.Gate.Lower { // given that the lower end's own bit is set
		rate, factor = unit/mu, mu
	}
	multiple := 1 + sort.Search(int(min(1/unit, 1<<53)), func(below int) bool {
		share := max(float64(below+1)*unit, rate)
		return share >= 1 || factor*math.Exp(-d*divergence(share, rate)) <= arrClipFailure
	})
	return min(1, float64(multiple)*unit) * d
}

// divergence is the Kullback–Leibler divergence of a coin of rate p from one of rate q.
func divergence(p, q float64) float64 {
	return p*math.Log(p/q) + (1-p)*(math.Log1p(-p)-math.Log1p(-q))
}

// Count implements Release.
func (ARRClip) Count(s *Setting, u *User, hits Hits, asLower []uint32) (count, clipped float64) {
	kept, found := u.kept(), 0
	for k := 1; k < kept; {
		lower, _, end := hits.Rows(k, kept)
		for _, j := range lower {
			asLower[j]++
		}
		found, k = found+len(lower), end
	}
	counted := float64(found)
	for _, many := range asLower[:kept] {
		if excess := float64(many) - u.Limit.Bound; excess > 0 {
			counted -= excess
		}
	}
	found += countRows(hits, kept, len(u.Offsets))
	return u.Unclipped(s, found), u.total(s, counted, kept)
}

// Plain implements Release.
func (ARRClip) Plain(s *Setting, u *User, hit Hit) (sum float64) {
	for j := range u.kept() {
		var hits float64
		for k := j + 1; k < u.kept(); k++ {
			if hit(j, k) {
				hits++
			}
			sum -= u.Offsets[k]
		}
		sum += s.Weight * min(hits, u.Limit.Bound)
	}
	return sum
}

// Scale implements Release.
func (ARRClip) Scale(s *Setting, u *User) float64 { return s.Weight * u.Limit.Bound / s.CountBudget }

// Forecast implements Release.
func (r ARRClip) Forecast(s *Setting, degrees []int32) float64 { return laplaceForecast(r, s, degrees) }
