package protocol

import (
	"github.com/grouprr/grouprr/internal/keyed"
)

// Random is one party's randomness for one call. It depends only on the seed, the trial, the round and the
// party, so a result never depends on the order of work. A *Random is also a Source for math/rand/v2.
//
// It is not cryptographic. It is for simulation, not for releasing real data.
type Random keyed.Stream

// NewRandom returns the randomness of a seed. A server shares public randomness by sending users a seed.
func NewRandom(seed uint64) *Random {
	return new(Random(keyed.New(seed, keyed.PublicSeed).Stream()))
}

func (s Setting) random(party keyed.Purpose, trial, round, user int) Random {
	return Random(keyed.New(s.Seed, keyed.Trial).At(trial).For(party).At(round).At(user).Stream())
}

// AnswerRandom returns what the engine passes to User.Answer. A fast form draws from it to get the same values.
func (s Setting) AnswerRandom(trial, round, user int) Random {
	return s.random(keyed.Answer, trial, round, user)
}

// AskRandom returns what the engine passes to Server.Ask.
func (s Setting) AskRandom(trial, round, user int) Random {
	return s.random(keyed.Ask, trial, round, user)
}

// CollectRandom returns what the engine passes to Server.Collect.
func (s Setting) CollectRandom(trial, round int) Random {
	return s.random(keyed.Collect, trial, round, 0)
}

// Uint64 returns 64 uniform bits.
func (r *Random) Uint64() uint64 { return (*keyed.Stream)(r).Uint64() }

// Below returns a uniform value from 0 to n−1.
func (r *Random) Below(n int) int { return (*keyed.Stream)(r).Below(n) }

// Permutation returns 0 to n−1 in random order.
func (r *Random) Permutation(n int) []uint32 { return (*keyed.Stream)(r).Permutation(n) }

// Uniform returns a value in the open interval (0, 1).
func (r *Random) Uniform() float64 { return (*keyed.Stream)(r).Uniform() }

// Laplace returns a draw with density proportional to exp(−|z|/scale).
func (r *Random) Laplace(scale float64) float64 { return scale * (*keyed.Stream)(r).Laplace() }

// Geometric returns a whole number z with probability proportional to exp(−η·|z|), which makes a whole number
// that one neighbour moves by 1 η-private.
func (r *Random) Geometric(eta float64) float64 {
	return keyed.NewGeometric(eta).Draw((*keyed.Stream)(r))
}
