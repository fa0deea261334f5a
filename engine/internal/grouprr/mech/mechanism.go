// Package mech defines round 1: how a user turns its low neighbours into a published row of bits.
//
// Every mechanism has one shape. A public hash sends each node to a position of the row, and the bit there
// is 1 with a probability that rises in equal steps with the number of neighbours sent to it.
package mech

import (
	"fmt"

	"github.com/grouprr/grouprr/internal/keyed"
)

// Unit is the denominator of every probability. The estimator's weights come from the rounded
// probabilities, and the rounding goes toward more noise, so both unbiasedness and the privacy bound are exact.
const Unit = 1 << 32

// Finest is the least numerator accepted, which keeps the rounding below half a percent.
const Finest = 256

// Mechanism is the public description of round 1.
type Mechanism struct {
	Users int
	// GroupSize, Prime and Groups are the paper's s, p and m. Without grouping they are 1, 0 and 0: node j
	// has position j, and row k has k positions.
	GroupSize, Prime, Groups int
	// A bit with c neighbours at its position is 1 with probability (Base + c·Step)/Unit.
	Base, Step uint32
	// Collision is the probability that two given nodes share a position.
	Collision float64
}

// Grouped reports whether nodes are hashed into groups.
func (m *Mechanism) Grouped() bool { return m.Groups > 0 }

// RowLength returns the number of bits that user k publishes.
func (m *Mechanism) RowLength(k int) int {
	if m.Grouped() {
		return m.Groups
	}
	return k
}

// Bits returns the summed length of the rows below i.
func (m *Mechanism) Bits(i int) float64 {
	if m.Grouped() {
		return float64(i) * float64(m.Groups)
	}
	return float64(i) * float64(i-1) / 2
}

// Threshold returns Unit times the probability of a 1 at a position that has the given number of neighbours.
func (m *Mechanism) Threshold(members int) uint32 { return m.Base + uint32(members)*m.Step }

// Density returns the expected share of ones in row k, whose owner has the given low degree.
func (m *Mechanism) Density(k int, degree float64) float64 {
	return (float64(m.Base) + float64(m.Step)*degree/float64(max(1, m.RowLength(k)))) / Unit
}

// Weight is the paper's ω: ω·bit − Offset is an unbiased estimate of an edge.
func (m *Mechanism) Weight() float64 { return Unit / (float64(m.Step) * (1 - m.Collision)) }

// Offset is the paper's σ, for a row whose owner published the given degree.
func (m *Mechanism) Offset(degree float64) float64 {
	return (float64(m.Base)/float64(m.Step) + degree*m.Collision) / (1 - m.Collision)
}

// Hash holds the paper's θ and φ for one row.
type Hash struct{ Theta, Phi int }

// Hash derives row k's coefficients from the public seed.
func (m *Mechanism) Hash(publicSeed keyed.Key, k int) Hash {
	if !m.Grouped() {
		return Hash{}
	}
	stream := publicSeed.At(k).Stream()
	return Hash{1 + stream.Below(m.Prime-1), stream.Below(m.Prime)}
}

// Position returns where node j falls in a row with the given hash.
func (m *Mechanism) Position(h Hash, j int) int {
	if !m.Grouped() {
		return j
	}
	return int((int64(h.Theta)*int64(j) + int64(h.Phi)) % int64(m.Prime) % int64(m.Groups))
}

func tooFine(what string) error {
	return fmt.Errorf("%s: a neighbour would change a bit's probability by less than %.0e, which the simulation cannot resolve",
		what, float64(Finest)/Unit)
}
