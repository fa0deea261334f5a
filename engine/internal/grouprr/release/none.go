package release

import "math"

// None publishes the count as it is. It is not private; it shows the error that round 1 alone causes.
type None struct{}

// Traits implements Release.
func (None) Traits() Traits { return Traits{Whole: true} }

// Limiter implements Release.
func (None) Limiter(*Setting, []int32, int) Limiter {
	return func(int, int32) Limit { return Limit{Keep: math.MaxInt} }
}

// Count implements Release.
func (None) Count(s *Setting, u *User, hits Hits, _ []uint32) (count, clipped float64) {
	count = u.Unclipped(s, countRows(hits, 0, len(u.Offsets)))
	return count, count
}

// Plain implements Release.
func (None) Plain(s *Setting, u *User, hit Hit) float64 { return u.Sum(s, hit, len(u.Offsets)) }

// Scale implements Release.
func (None) Scale(*Setting, *User) float64 { return 0 }

// Forecast implements Release.
func (None) Forecast(*Setting, []int32) float64 { return 0 }
