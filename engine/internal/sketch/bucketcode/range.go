package bucketcode

// A binary range coder without carries. The interval low..high shrinks with each bit, and its top byte is
// written as soon as both ends agree on it. A written byte is final, so a longer message begins with all but the
// last byte of a shorter one.

// chance is an adaptive probability of a 1. Its zero value is a half.
type chance struct {
	lean int32 // the probability less a half, in units of 2⁻²²
	seen int32
}

const (
	even    = 1 << 15 // a half, in the coder's units of 2⁻¹⁶
	longest = 1022    // the number of bits after which old ones start to be forgotten
)

func (c *chance) ofOne() uint32 { return uint32(min(max(even+c.lean>>6, 16), 2*even-16)) }

// learn keeps the probability at (ones + ½)/(bits + 1), Krichevsky and Trofimov's estimate.
func (c *chance) learn(bit uint32) {
	c.lean += (int32(bit)<<22 - 1<<21 - c.lean) / (c.seen + 2)
	c.seen = min(c.seen+1, longest)
}

// coder is the state that writing and reading share. It reads if it has input, and otherwise writes.
type coder struct {
	low, high uint32
	bytes     []byte
	reading   bool
	window    uint32 // the four bytes being read
	shifted   int
}

func (c *coder) byteAt(at int) uint32 {
	if at < len(c.bytes) {
		return uint32(c.bytes[at])
	}
	return 0
}

// divide returns where the part of an interval that stands for a 1 ends.
func divide(low, high, ofOne uint32) uint32 { return low + uint32(uint64(high-low)*uint64(ofOne)>>16) }

// code writes bit, or ignores it and reads one. It returns the bit either way, so one model serves both sides.
func (c *coder) code(bit, ofOne uint32) uint32 {
	middle := divide(c.low, c.high, ofOne)
	if c.reading {
		bit = truth(c.window <= middle)
	}
	if bit == 1 {
		c.high = middle
	} else {
		c.low = middle + 1
	}
	for (c.low^c.high)>>24 == 0 {
		if c.reading {
			c.window = c.window<<8 | c.byteAt(4+c.shifted)
		} else {
			c.bytes = append(c.bytes, byte(c.low>>24))
		}
		c.low <<= 8
		c.high = c.high<<8 | 0xff
		c.shifted++
	}
	return bit
}

func (c *coder) adapt(bit uint32, p *chance) uint32 {
	bit = c.code(bit, p.ofOne())
	p.learn(bit)
	return bit
}

// last returns the byte that ends a message: followed by zeros, it lies inside the interval.
func (c *coder) last() byte { return byte(c.low>>24) + 1 }

func truth(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
