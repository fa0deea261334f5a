package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// LineBits is the number of columns in a Line.
const LineBits = 64 * Line

// Cut is one line of a row: its bits in some columns.
type Cut = [Line]uint64

// Tally adds up some rows, column by column. Carry-save adders reduce every eight rows to a row of carries, which are
// then added up in the same way (Harley and Seal's method). The zero value is ready for use.
type Tally struct {
	digits  []Cut // the binary digits of the counts, from the lowest up
	carries []Cut
	order   []uint32 // 0, 1, 2 and so on
}

// Count starts anew with the rows in which, which is in ascending order.
func (t *Tally) Count(rows []Cut, which []uint32) {
	for len(t.order) <= len(which)/8 {
		t.order, t.carries = append(t.order, uint32(len(t.order))), append(t.carries, Cut{})
	}
	t.digits = t.digits[:0]
	for len(which) > 0 {
		t.digits = append(t.digits, Cut{}, Cut{}, Cut{})
		addRows((*[3]Cut)(t.digits[len(t.digits)-3:]), t.carries, rows, which)
		rows, which = t.carries, t.order[:len(which)/8]
	}
}

// addRows sets three digits of the rows' sum, and writes a row of carries for every eight rows. Up to seven rows are
// left over. It adds those first, when they cannot carry. The carries may be the rows themselves, since a carry
// overwrites no row that is still to be read.
func addRows(digits *[3]Cut, carries, rows []Cut, which []uint32) {
	_, _ = rows[which[len(which)-1]], carries[len(which)/8] // assembly touches none beyond these
	switch simd.Current() {
	case simd.AVX2, simd.AVX512:
		addRowsAVX2(digits, &carries[0], &rows[0], &which[0], len(which))
	case simd.NEON:
		addRowsNEON(digits, &carries[0], &rows[0], &which[0], len(which))
	default:
		addRowsGo(digits, carries, rows, which)
	}
}

func addRowsGo(digits *[3]Cut, carries, rows []Cut, which []uint32) {
	leftOver := len(which) % 8
	for w := range Line {
		word := func(index uint32) uint64 { return rows[index][w] }
		var ones, twos, fours uint64
		for _, index := range which[:leftOver] {
			carry := ones & word(index)
			ones, twos, fours = ones^word(index), twos^carry, fours^twos&carry
		}
		for group := range len(which) / 8 {
			eight := (*[8]uint32)(which[leftOver+8*group:])
			var a, b, c uint64
			ones, a = addBits(ones, word(eight[0]), word(eight[1]))
			ones, b = addBits(ones, word(eight[2]), word(eight[3]))
			twos, a = addBits(twos, a, b)
			ones, b = addBits(ones, word(eight[4]), word(eight[5]))
			ones, c = addBits(ones, word(eight[6]), word(eight[7]))
			twos, b = addBits(twos, b, c)
			fours, carries[group][w] = addBits(fours, a, b)
		}
		digits[0][w], digits[1][w], digits[2][w] = ones, twos, fours
	}
}

func addBits(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, b&c | a&(b^c) }

// Sum returns the sum of the counts in the columns where a mask has ones.
func (t *Tally) Sum(mask *Cut) (sum int) {
	for digit := range t.digits {
		ones := 0
		for w, word := range &t.digits[digit] {
			ones += bits.OnesCount64(word & mask[w])
		}
		sum += ones << digit
	}
	return sum
}

// Unpack writes the count of each column. It takes eight digits at a time, which make one byte of a count.
func (t *Tally) Unpack(counts *[LineBits]uint32) {
	clear(counts[:])
	for low := 0; low < len(t.digits); low += 8 {
		digits, weight := t.digits[low:min(low+8, len(t.digits))], uint32(1)<<low
		for w := range Line {
			var words [8]uint64
			var used uint64
			for digit := range digits {
				words[digit] = digits[digit][w]
				used |= digits[digit][w]
			}
			if used != 0 {
				addBytes((*[64]uint32)(counts[64*w:]), &words, weight)
			}
		}
	}
}

// addBytes adds to each count the byte that the words' bits in its column make, times a weight. Three rounds of
// exchanges bring those bits together, so that byte b of word i belongs to column 8b + i.
func addBytes(counts *[64]uint32, words *[8]uint64, weight uint32) {
	const bit, pair, nibble = 0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f
	for i := 0; i < 8; i += 4 {
		a, b := exchange(words[i], words[i+1], 1, bit)
		c, d := exchange(words[i+2], words[i+3], 1, bit)
		words[i], words[i+2] = exchange(a, c, 2, pair)
		words[i+1], words[i+3] = exchange(b, d, 2, pair)
	}
	for i := range 4 {
		words[i], words[i+4] = exchange(words[i], words[i+4], 4, nibble)
	}
	for i, word := range words {
		counts[i] += weight * uint32(uint8(word))
		counts[i+8] += weight * uint32(uint8(word>>8))
		counts[i+16] += weight * uint32(uint8(word>>16))
		counts[i+24] += weight * uint32(uint8(word>>24))
		counts[i+32] += weight * uint32(uint8(word>>32))
		counts[i+40] += weight * uint32(uint8(word>>40))
		counts[i+48] += weight * uint32(uint8(word>>48))
		counts[i+56] += weight * uint32(uint8(word>>56))
	}
}

// exchange swaps the bits of b under a mask with those of a that are some distance higher.
func exchange(a, b uint64, distance int, mask uint64) (uint64, uint64) {
	differing := (a>>distance ^ b) & mask
	return a ^ differing<<distance, b ^ differing
}
