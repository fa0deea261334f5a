package edgeset

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// run is distinct keys in ascending order. It is never empty.
type run []block

// block is some thousands of a run's keys. A key is squeezed into a number by leaving out the bits that no second node
// of the run needs. Each gap between two numbers takes 1 to 8 bytes, and its lowest 3 bits say how many.
type block struct {
	first, last Key
	count       int
	squeeze     squeeze
	gaps        []byte
}

const (
	blockBytes = 1 << 14
	wordBytes  = 8 // a gap is written and read as a whole word, so a block has that much to spare
	lengthBits = 3
	largestGap = math.MaxUint64 >> lengthBits
)

// squeeze says that a second node is at least least, and less than 2^width above that.
type squeeze struct {
	least uint32
	width uint8
}

func (s squeeze) number(key Key) uint64 {
	u, v := key.Nodes()
	return uint64(u)<<(s.width&63) | uint64(v-s.least)
}

func (s squeeze) key(number uint64) Key {
	return Pair(uint32(number>>(s.width&63)), s.least+uint32(number&(1<<(s.width&63)-1)))
}

func encode(keys []Key, from *pool) (r run) {
	least, most := uint32(math.MaxUint32), uint32(0)
	for _, key := range keys {
		least, most = min(least, uint32(key)), max(most, uint32(key))
	}
	s := squeeze{least: least, width: uint8(bits.Len32(most - least))}
	for len(keys) > 0 {
		gaps, used, count := from.get(), 0, 1
		for previous := s.number(keys[0]); count < len(keys) && used <= blockBytes-wordBytes; count++ {
			number := s.number(keys[count])
			gap := number - previous
			if gap > largestGap {
				break
			}
			extra := (bits.Len64(gap) + lengthBits - 1) / 8
			binary.LittleEndian.PutUint64(gaps[used:], gap<<lengthBits|uint64(extra))
			used, previous = used+1+extra, number
		}
		if used < blockBytes/2 {
			short := slices.Clone(gaps[:used+wordBytes])
			from.put(gaps)
			gaps = short
		}
		r = append(r, block{first: keys[0], last: keys[count-1], count: count, squeeze: s, gaps: gaps})
		keys = keys[count:]
	}
	return r
}

// decode appends the block's keys.
func (b block) decode(to []Key) []Key {
	to = append(slices.Grow(to, b.count), b.first)
	keys := to[len(to) : len(to)+b.count-1]
	number, used := b.squeeze.number(b.first), 0
	for at := range keys {
		word := binary.LittleEndian.Uint64(b.gaps[used:])
		extra := word & (1<<lengthBits - 1)
		number += word << ((56 - 8*extra) & 63) >> ((56 + lengthBits - 8*extra) & 63)
		keys[at], used = b.squeeze.key(number), used+1+int(extra)
	}
	return to[:len(to)+len(keys)]
}

// cursor reads a run in parts, and frees it as it goes.
type cursor struct {
	blocks     []block
	left, room []Key // left is what has not been read of the block in room
}

func (c *cursor) appendUpTo(to []Key, limit Key, freed *pool) []Key {
	for {
		count, found := slices.BinarySearch(c.left, limit)
		if found {
			count++
		}
		to, c.left = append(to, c.left[:count]...), c.left[count:]
		if len(c.left) > 0 || len(c.blocks) == 0 || c.blocks[0].first > limit {
			return to
		}
		c.room = c.blocks[0].decode(c.room[:0])
		freed.put(c.blocks[0].gaps)
		c.left, c.blocks = c.room, c.blocks[1:]
	}
}

// pool passes on the memory of blocks that have been read, since the collector would let it pile up.
type pool struct {
	mutex sync.Mutex
	free  [][]byte
}

func (p *pool) get() (gaps []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.free) == 0 {
		return make([]byte, blockBytes)
	}
	last := len(p.free) - 1
	gaps, p.free = p.free[last], p.free[:last]
	return gaps
}

func (p *pool) put(gaps []byte) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(gaps) == blockBytes {
		p.free = append(p.free, gaps)
	}
}
