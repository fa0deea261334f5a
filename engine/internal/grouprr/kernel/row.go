package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// LazyRow answers for a published row without holding it. The row is a coin's bits, the noise that any row
// has, together with a few lifted positions, which are 1 only because of the owner's neighbours.
type LazyRow struct {
	noise Coin
	top   uint32   // every lifted position draws below this, so higher draws need no lookup
	shift uint32   // a position's first slot is position·spreadPosition >> shift
	slots []uint32 // the lifted positions, with linear probing
}

const (
	freeSlot = signBit - 1
	spilled  = signBit // marks a slot that some later position had to pass
)

// Slots returns the size of the table for a number of lifted positions.
func Slots(lifted int) int {
	if lifted == 0 {
		return 0
	}
	return 1 << bits.Len(uint(3*lifted-1))
}

// NewLazyRow builds a row in slots, of length Slots(len(lifted)). The lifted positions must be distinct.
func NewLazyRow(noise Coin, lifted, slots []uint32) LazyRow {
	row := LazyRow{noise, noise.threshold, uint32(33 - bits.Len(uint(len(slots)))), slots}
	for s := range slots {
		slots[s] = freeSlot
	}
	for _, position := range lifted {
		row.top = max(row.top, noise.Draw(position)+1)
		s := position * spreadPosition >> row.shift
		for ; slots[s] != freeSlot; s = (s + 1) & uint32(len(slots)-1) {
			slots[s] |= spilled
		}
		slots[s] = position
	}
	return row
}

// liftedBit returns 1 if the position is in the table. Its one branch is rarely taken, so the cache misses of
// consecutive calls overlap.
func (r *LazyRow) liftedBit(position uint32) int {
	s := position * spreadPosition >> (r.shift & 31)
	for r.slots[s]^position > spilled { // another position, and marked
		s = (s + 1) & uint32(len(r.slots)-1)
	}
	return one(r.slots[s]&^spilled == position)
}

// lazyChunk is the most positions for which the frames in lazy_amd64.s and row_arm64.s have room.
const lazyChunk = 1024

// Hits copies at[x] to out for each x where the row has a 1 at positions[x], and returns the copies.
// out may be at.
func (r *LazyRow) Hits(positions, at, out []uint32) []uint32 {
	switch n, form := len(positions), simd.Current(); {
	case n == 0:
		return out[:0]
	case !simd.Vector():
		return r.hitsGo(positions, at, out)
	case n > lazyChunk:
		return r.hitsByChunk(positions, at, out)
	case form == simd.AVX512 && n > shortRun:
		return out[:lazyHitsAVX512(r, padded(positions, n), n, padded(at, n), padded(out, n))]
	default:
		return out[:lazyHitsVector(r, padded(positions, n), n, padded(at, n), padded(out, n))]
	}
}

func (r *LazyRow) hitsByChunk(positions, at, out []uint32) []uint32 {
	hits := 0
	for from := 0; from < len(positions); from += lazyChunk {
		hits += len(r.Hits(positions[from:min(from+lazyChunk, len(positions))], at[from:], out[hits:hits]))
	}
	return out[:hits]
}

func (r *LazyRow) hitsGo(positions, at, out []uint32) []uint32 {
	out, hits := out[:len(positions)], 0
	for from := 0; from < len(positions); from += 64 {
		chunk := positions[from:min(from+64, len(positions))]
		ones, doubtful := r.draw(chunk)
		for ; doubtful != 0; doubtful &= doubtful - 1 {
			ones |= doubtful & -doubtful & -uint64(r.liftedBit(chunk[bits.TrailingZeros64(doubtful)]))
		}
		for ; ones != 0; ones &= ones - 1 {
			out[hits] = at[from+bits.TrailingZeros64(ones)]
			hits++
		}
	}
	return out[:hits]
}

// draw returns two bits for each of up to 64 positions: whether the noise has a 1, and else whether it may be lifted.
func (r *LazyRow) draw(positions []uint32) (ones, doubtful uint64) {
	noise, top := r.noise, r.top
	for x := len(positions) - 1; x >= 0; x-- {
		draw := noise.Draw(positions[x])
		ones, doubtful = pushBelow(ones, draw, noise.threshold), pushBelow(doubtful, draw, top)
	}
	return ones, doubtful ^ ones
}

// Touch reads the nodes' rows, and returns a sum that the caller must keep for the reads to happen. Probing one row
// after another would wait for each in turn, and so would a prefetch that misses the TLB. Here the misses overlap.
func Touch(published []Row, nodes []uint32) (sum uint32) {
	for _, node := range nodes {
		sum += published[node].Lazy.top
	}
	return sum
}

// Prefetch starts to load the row's table.
func (r *LazyRow) Prefetch() {
	if simd.Vector() {
		prefetchVector(r)
	}
}

// Lifted yields the lifted positions, in no order.
func (r *LazyRow) Lifted(yield func(position uint32) bool) {
	for _, slot := range r.slots {
		if slot != freeSlot && !yield(slot&^spilled) {
			return
		}
	}
}

// Unpack writes the row's first length bits to words, which must be just long enough.
func (r *LazyRow) Unpack(length int, words DenseRow) {
	r.noise.Fill(words)
	if length%64 != 0 {
		words[length/64] &= 1<<(length%64) - 1
	}
	for position := range r.Lifted {
		words[position/64] |= 1 << (position % 64)
	}
}

// DenseRow is a row with one bit per position.
type DenseRow []uint64

// Hits is LazyRow.Hits for a row that is held whole. The positions must lie within it.
func (r DenseRow) Hits(positions, at, out []uint32) []uint32 {
	switch n, form := len(positions), simd.Current(); {
	case form == simd.AVX512 && n > shortRun:
		return out[:denseHitsAVX512(&r[0], 2*len(r)-1, padded(positions, n), n, padded(at, n), padded(out, n))]
	case simd.Vector() && n > 0:
		return out[:denseHitsVector(&r[0], 2*len(r)-1, padded(positions, n), n, padded(at, n), padded(out, n))]
	}
	at, out, hits := at[:len(positions)], out[:len(positions)], 0
	for x, position := range positions {
		out[hits] = at[x]
		hits += int(r[position/64] >> (position % 64) & 1)
	}
	return out[:hits]
}

// Ones returns the positions of the row's ones, with Slack, in the space of old.
func (r DenseRow) Ones(old []uint32) []uint32 {
	count := 0
	for _, word := range r {
		count += bits.OnesCount64(word)
	}
	out := Buffer(old, count)
	if simd.Vector() && count > len(r) { // below one bit in 64, skipping zeros beats visiting every byte
		onesVector(&r[0], 8*len(r), padded(out, count))
		return out
	}
	out = out[:0]
	for w, word := range r {
		for ; word != 0; word &= word - 1 {
			out = append(out, uint32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return out
}
