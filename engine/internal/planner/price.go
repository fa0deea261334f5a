package planner

import "math"

// BiasShare is the largest predicted bias, over the standard deviation of the noise.
const BiasShare = 1.0 / 3

// FindPrice searches from a first guess for the price of bias, and leaves choose called with it last. choose
// gives every user the limit with the least variance plus price times bias, and returns the sums V and B.
//
// The users' biases add up, while their noises add in squares, so the error of the estimate is V + B². At its
// minimum the price is 2B. It is raised where need be to keep B within BiasShare of √V: where noise swamps the
// count, the least error would come from publishing zero.
//
// The search settles on the lowest price, to within a few percent, at which neither condition asks for more.
// Bias falls about as 1/price, which gives the steps; once the price is bracketed they stay inside.
func FindPrice(price float64, choose func(price float64) (variance, bias float64)) {
	const mostRounds, near, widestStep = 24, 1.1, 16
	low, high := 0.0, math.Inf(1) // the prices that were found too low, and high enough
	for range mostRounds {
		variance, bias := choose(price)
		// excess is the bias over the most that both conditions allow. It is NaN where there is neither bias nor noise.
		excess := bias * max(2/price, 1/(BiasShare*math.Sqrt(variance)))
		needlesslyHigh := excess*near < 1
		switch {
		case excess > 1:
			low = price
		case needlesslyHigh:
			high = price
		default:
			return
		}
		if high < near*low {
			break
		}
		// Aim at the middle of the excesses that are close enough, and go only part of the way there.
		step := math.Pow(excess*math.Sqrt(near), 0.75)
		price *= min(widestStep, max(1.0/widestStep, step))
		if price <= low || price >= high {
			price = math.Sqrt(low * high)
		}
	}
	choose(min(high, price*widestStep))
}
