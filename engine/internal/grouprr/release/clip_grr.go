package release

import (
	"math"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
)

// GRRClip is the GroupRR paper's double clipping. It bounds only positive contributions, so its threshold
// b is not a true sensitivity.
type GRRClip struct{}

// grrClipFailure is the paper's β, the probability with which clipping may change anything.
const grrClipFailure = 0.001

// Traits implements Release.
func (GRRClip) Traits() Traits { return Traits{Degrees: true} }

// Limiter implements Release.
func (GRRClip) Limiter(s *Setting, _ []int32, _ int) Limiter {
	size, groups := float64(s.Mechanism.GroupSize), float64(s.Mechanism.Groups)
	margin := math.Log(2/grrClipFailure) / s.DegreeBudget
	variance := s.Weight * (2 + groups/((groups-1)*math.Expm1(s.RowBudget)))
	covariance := 2 * variance * (size - 1) / (groups*size - 1)
	return func(_ int, degree int32) Limit {
		d := max(0, float64(degree)+margin)
		return Limit{math.MaxInt, d + math.Sqrt(2/grrClipFailure*(d*variance+d*d*covariance))}
	}
}

// Count implements Release. Clipping is rare, so it only checks that none is needed, and else starts over.
func (GRRClip) Count(s *Setting, u *User, hits Hits, touching []uint32) (count, clipped float64) {
	degree, found := len(u.Offsets), 0
	for k := 1; k < degree; {
		lower, upper, end := hits.Rows(k, degree)
		if upper == nil {
			touching[k] = uint32(len(lower))
		}
		kernel.Tally(touching, lower)
		kernel.Tally(touching, upper)
		found, k = found+len(lower), end
	}
	count = u.Unclipped(s, found)

	var excess []float64 // how far each neighbour's contribution is above b, if any is
	var above float64
	for v := degree - 1; v >= 0; v-- {
		if beyond := s.Weight*float64(touching[v]) - float64(v)*u.Offsets[v] - above - u.Limit.Bound; beyond > 0 {
			if excess == nil {
				excess = make([]float64, degree)
			}
			excess[v] = beyond
		}
		above += u.Offsets[v]
	}
	if excess == nil {
		return count, count
	}
	return count, count - zeroHits(s, u, hits, excess)
}

// zeroHits clips as Plain does, and returns the sum of the estimates that it set to zero.
func zeroHits(s *Setting, u *User, hits Hits, excess []float64) (removed float64) {
	partners := make([][]uint32, len(excess)) // ascending, and only for neighbours that are above b
	for j, k := range EachHit(hits, len(excess)) {
		if excess[j] > 0 {
			partners[j] = append(partners[j], k)
		}
		if excess[k] > 0 {
			partners[k] = append(partners[k], j)
		}
	}
	reached := make([]int, len(excess)) // v has zeroed its hits with the partners below reached[v]
	for v := range excess {
		for _, partner := range partners[v] {
			w := int(partner)
			if estimate := u.estimate(s, true, max(v, w)); excess[v] > 0 && estimate > 0 && reached[w] <= v {
				excess[v], excess[w], removed, reached[v] = excess[v]-estimate, excess[w]-estimate, removed+estimate, w+1
			}
		}
	}
	return removed
}

// Plain implements Release. The paper leaves the order open: neighbours go in ascending order, and each
// gives up its positive estimates in ascending order of the other end.
func (GRRClip) Plain(s *Setting, u *User, hit Hit) (sum float64) {
	zeroed := map[[2]int]bool{}
	estimate := func(v, w int) float64 {
		j, k := min(v, w), max(v, w)
		if j == k || zeroed[[2]int{j, k}] {
			return 0
		}
		return u.estimate(s, hit(j, k), k)
	}
	for v := range u.Offsets {
		var contribution float64
		for w := range u.Offsets {
			contribution += estimate(v, w)
		}
		for w := 0; w < len(u.Offsets) && contribution > u.Limit.Bound; w++ {
			if x := estimate(v, w); x > 0 && hit(min(v, w), max(v, w)) {
				zeroed[[2]int{min(v, w), max(v, w)}] = true
				contribution -= x
			}
		}
	}
	for k := range u.Offsets {
		for j := range k {
			sum += estimate(j, k)
		}
	}
	return sum
}

// Scale implements Release.
func (GRRClip) Scale(s *Setting, u *User) float64 { return u.Limit.Bound / s.CountBudget }

// Forecast implements Release.
func (r GRRClip) Forecast(s *Setting, degrees []int32) float64 { return laplaceForecast(r, s, degrees) }
