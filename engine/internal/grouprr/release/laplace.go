package release

// WorstCase is the laplace release: Cap with a wide margin and an allowance that never binds, so that its
// noise covers a neighbour who is a hit with all the others.
type WorstCase struct{ Cap }

const worstCaseMargin = 150

// Traits implements Release.
func (WorstCase) Traits() Traits { return Traits{Degrees: true} }

// Limiter implements Release.
func (WorstCase) Limiter(*Setting, []int32, int) Limiter {
	return func(i int, degree int32) Limit {
		keep := min(i, max(0, int(degree)+worstCaseMargin))
		return Limit{keep, float64(max(0, keep-1))}
	}
}

// Forecast implements Release.
func (r WorstCase) Forecast(s *Setting, degrees []int32) float64 {
	return laplaceForecast(r, s, degrees)
}
