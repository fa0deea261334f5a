package mech

import (
	"fmt"
	"math"
)

// MaxRate returns the largest rate μ that ARR may use with budget ε1: plain randomized response.
func MaxRate(epsilon float64) float64 { return 1 / (1 + math.Exp(-epsilon)) }

// ARR returns asymmetric randomized response (Imola, Murakami and Chaudhuri, USENIX Security 2022): a bit is
// 1 with probability μ for an edge and μ·e^−ε1 otherwise. The rate must be at most MaxRate.
func ARR(users int, rate, epsilon float64) (Mechanism, error) {
	edge := min(Unit-1, math.Floor(rate*Unit))
	base := max(1, math.Ceil(edge*math.Exp(-epsilon)))
	if edge-base < Finest {
		return Mechanism{}, tooFine(fmt.Sprintf("an arr rate of %.3g is too small for a row budget of %g", rate, epsilon))
	}
	return Mechanism{Users: users, GroupSize: 1, Base: uint32(base), Step: uint32(edge - base)}, nil
}
