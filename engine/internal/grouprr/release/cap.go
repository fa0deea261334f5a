package release

// Cap keeps the first D neighbours, and counts a hit only while both its ends have fewer than κ counted
// hits. It is private for any public D and κ; docs/cap.md has the proof.
type Cap struct{}

// Traits implements Release.
func (Cap) Traits() Traits { return Traits{Degrees: true, Planned: true} }

// Limiter implements Release.
func (Cap) Limiter(s *Setting, degrees []int32, workers int) Limiter {
	return planCaps(s, degrees, workers).limit
}

// Count implements Release.
func (Cap) Count(s *Setting, u *User, hits Hits, used []uint32) (count, clipped float64) {
	kept, allowance := u.kept(), uint32(u.Limit.Bound)
	found, counted := 0, 0
	for k := 1; k < kept; {
		lower, upper, end := hits.Rows(k, kept)
		if upper == nil {
			counted += spendOnRow(used, allowance, lower, k)
		} else {
			counted += spendOnPairs(used, allowance, lower, upper)
		}
		found, k = found+len(lower), end
	}
	found += countRows(hits, kept, len(u.Offsets))
	return u.Unclipped(s, found), u.total(s, float64(counted), kept)
}

// spendOnPairs returns how many of the hits have room at both ends, and charges them to both.
func spendOnPairs(used []uint32, allowance uint32, lower, upper []uint32) (counted int) {
	upper = upper[:len(lower)]
	for x, j := range lower {
		k := upper[x]
		low, high := used[j], used[k]
		room := ((low - allowance) & (high - allowance)) >> 31 // 1 while both are below their allowance
		used[j], used[k] = low+room, high+room
		counted += int(room)
	}
	return counted
}

// spendOnRow is spendOnPairs for all the hits of one upper end, k.
func spendOnRow(used []uint32, allowance uint32, lower []uint32, k int) int {
	var own uint32 // k has not been a lower end yet, so it starts with its whole allowance
	for _, j := range lower {
		if own == allowance {
			break
		}
		room := (used[j] - allowance) >> 31
		used[j] += room
		own += room
	}
	used[k] = own
	return int(own)
}

// Plain implements Release.
func (Cap) Plain(s *Setting, u *User, hit Hit) float64 {
	used := make([]float64, u.kept())
	return u.Sum(s, func(j, k int) bool {
		counts := hit(j, k) && used[j] < u.Limit.Bound && used[k] < u.Limit.Bound
		if counts {
			used[j]++
			used[k]++
		}
		return counts
	}, u.kept())
}

// Scale implements Release.
func (Cap) Scale(s *Setting, u *User) float64 {
	return capSensitivity(s.Weight, u.Limit, u.MinOffset, u.MaxOffset) / s.CountBudget
}

// capSensitivity returns Δ, the most by which one neighbour can change the capped count.
func capSensitivity(weight float64, limit Limit, minOffset, maxOffset float64) float64 {
	if limit.Keep < 2 {
		return 0
	}
	others := float64(limit.Keep - 1)
	return max(weight*limit.Bound+others*max(maxOffset-minOffset, -minOffset), others*maxOffset)
}

// Forecast implements Release.
func (Cap) Forecast(s *Setting, degrees []int32) float64 {
	plan := planCaps(s, degrees, 1)
	return plan.variance + plan.bias*plan.bias
}
