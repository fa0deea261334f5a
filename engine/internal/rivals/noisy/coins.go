package noisy

import (
	"context"
	"math/bits"

	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/shard"
)

// Coins is every user's flips in one round.
type Coins struct {
	Response
	users, places kernel.Tags
}

// CoinBytes is the memory that Coins takes for each user.
const CoinBytes = 16

// NewCoins asks for the coin of each user. No row may be longer than the number of users.
func NewCoins(r Response, users int, coin func(user int) uint64) *Coins {
	c := &Coins{r, kernel.NewTags(users), kernel.NewTags(users)}
	for user := range users {
		c.users.Set(user, kernel.Tag(coin(user)))
		c.places.Set(user, place(user))
	}
	return c
}

// Flip returns 1 if a user flips the bit at a position, and otherwise 0.
func (c *Coins) Flip(user, position int) (bit int) {
	if kernel.Flip(c.users.At(user), c.places.At(position), c.threshold) {
		bit = 1
	}
	return bit
}

// Randomize returns the ones that a user publishes for a row whose true ones are given.
func (c *Coins) Randomize(user, length int, truth []uint32) []uint32 {
	words := make([]uint64, (length+63)/64)
	flips := c.places.Flips(words, c.users.At(user), 0, length, c.threshold)
	toggle(words, truth, 0)
	return appendOnes(make([]uint32, 0, flips+len(truth)), words)
}

// FlipsAt returns, for each of the first positions, the number of users that flip it.
func (c *Coins) FlipsAt(ctx context.Context, crew Crew, positions int) ([]int, error) {
	const band, block = 32, 2048 // the coins of a block of users stay in the first cache for a band of positions
	flips, n := make([]int, positions), c.users.Len()
	return flips, crew.EachItem(ctx, (positions+band-1)/band, shard.Even, func(_, item int) {
		var words [block / 64]uint64
		for from := 0; from < n; from += block {
			for at := item * band; at < min(positions, (item+1)*band); at++ {
				flips[at] += c.users.Flips(words[:], c.places.At(at), from, min(n, from+block), c.threshold)
			}
		}
	})
}

// toggle inverts the bits at some positions, in words that start at the position first.
func toggle(words []uint64, positions []uint32, first int) {
	for _, position := range positions {
		at := position - uint32(first)
		words[at/64] ^= 1 << (at % 64)
	}
}

// appendOnes appends the positions of the ones in a row.
func appendOnes(ones []uint32, words []uint64) []uint32 {
	for w, word := range words {
		for ; word != 0; word &= word - 1 {
			ones = append(ones, uint32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return ones
}
