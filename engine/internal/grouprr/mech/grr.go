package mech

import (
	"fmt"
	"math"
	"math/big"
)

// GRR returns Group Randomized Response for the given number of users and group size, with budget ε1.
//
// Sampling one member of each group and flipping its bit with probability q = 1/(2 + s(e^ε1 − 1)) makes the
// published bit 1 with probability q + (1 − 2q)·c/s. The sample is never revealed, so one coin does for both.
func GRR(users, groupSize int, epsilon float64) (Mechanism, error) {
	prime := NextPrime(users)
	groups := (prime-1)/groupSize + 1
	if groups < 2 {
		return Mechanism{}, fmt.Errorf("group size %d leaves fewer than two groups among %d nodes; it must be at most %d, so lower the reduction or the group size",
			groupSize, users, prime-1)
	}
	flip := 1 / (2 + float64(groupSize)*math.Expm1(epsilon))
	base := max(1, math.Ceil(flip*Unit))
	step := math.Floor((Unit - 2*base) / float64(groupSize))
	if step < Finest {
		return Mechanism{}, tooFine(fmt.Sprintf("a row budget of %g is too small for group size %d", epsilon, groupSize))
	}
	// Of the residues 0..p-1, p mod m groups get one more than the others.
	size, larger := float64(prime/groups), float64(prime%groups)
	sharing := larger*(size+1)*size + (float64(groups)-larger)*size*(size-1)
	return Mechanism{
		Users: users, GroupSize: groupSize, Prime: prime, Groups: groups,
		Base: uint32(base), Step: uint32(step), Collision: sharing / (float64(prime) * float64(prime-1)),
	}, nil
}

// NextPrime returns the smallest prime above n.
func NextPrime(n int) int {
	for n++; !big.NewInt(int64(n)).ProbablyPrime(0); { // exact below 2⁶⁴
		n++
	}
	return n
}
