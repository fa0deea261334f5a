package csr

import (
	"math"

	"github.com/grouprr/grouprr/internal/keyed"
)

// urn draws an index in proportion to its weight in constant time, by Walker's alias method.
type urn []urnSlot

type urnSlot struct {
	keep  float32
	alias uint32
}

// fill takes one weight for each slot.
func (u urn) fill(weights []float64) urn {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	share := make([]float64, len(weights))
	var light, heavy []uint32
	place := func(i uint32) {
		if share[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for i, w := range weights {
		u[i], share[i] = urnSlot{1, uint32(i)}, w*float64(len(weights))/sum
		place(uint32(i))
	}
	for len(light) > 0 && len(heavy) > 0 {
		l, h := light[len(light)-1], heavy[len(heavy)-1]
		light, heavy = light[:len(light)-1], heavy[:len(heavy)-1]
		u[l] = urnSlot{float32(share[l]), h}
		share[h] -= 1 - share[l]
		place(h)
	}
	return u
}

// pull is a draw of a node whose slot has not been read yet. Reading many slots together lets their cache misses
// overlap. The node is stride times the index that comes out, plus first.
type pull struct {
	slot                 *urnSlot
	chance               float64
	index, stride, first uint32
}

// urnDraws is the number of values that a pull takes from the stream.
const urnDraws = 2

func (u urn) pull(p *pull, s *keyed.Stream, stride, first int) {
	index := s.Below(len(u))
	p.slot, p.chance = &u[index], s.Uniform()
	p.index, p.stride, p.first = uint32(index), uint32(stride), uint32(first)
}

// node has no branch, so the processor need not wait for one slot before it loads the next.
func (p *pull) node() uint32 {
	keeps := uint32(int64(math.Float64bits(p.chance-float64(p.slot.keep))) >> 63) // all ones, or zero
	return (p.index&keeps|p.slot.alias&^keeps)*p.stride + p.first
}
