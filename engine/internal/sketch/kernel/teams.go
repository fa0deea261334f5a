package kernel

import (
	"slices"

	"github.com/grouprr/grouprr/internal/simd"
)

// Circle is a public hash that gives each node a place on a circle of 2³² points. A team is an arc of it. A place is
// computed and never looked up, so picking out a team's nodes needs no table and misses no cache.
type Circle struct{ first, second uint32 }

// NewCircle makes a Circle from random bits.
func NewCircle(random uint64) Circle { return Circle{uint32(random), uint32(random >> 32)} }

// The multipliers of Wellons's triple32 hash.
const (
	firstFactor  = 0xed5ad4bb
	secondFactor = 0xac4c1b51
	thirdFactor  = 0x31848bab
)

// Place returns a node's place.
func (c Circle) Place(node uint32) uint32 {
	x := (node ^ c.first) * firstFactor
	x = (x ^ x>>15 + c.second) * secondFactor
	return (x ^ x>>15) * thirdFactor
}

// Arc is Width places from From on, which may pass the end of the circle and go on at 0.
type Arc struct{ From, Width uint32 }

// selectLanes is how far past its result a vector form of Select may write.
const selectLanes = 16

// Select appends to dst the nodes whose places are on the arc, in their order.
func (c Circle) Select(dst, nodes []uint32, arc Arc) []uint32 {
	if len(nodes) == 0 {
		return dst
	}
	n := len(dst)
	dst = slices.Grow(dst, len(nodes)+selectLanes)[:n+len(nodes)]
	if simd.Vector() {
		read, selected := selectVector(dst[n:], nodes, c, arc)
		nodes, n = nodes[read:], n+selected
	}
	for _, node := range nodes {
		dst[n] = node
		if c.Place(node)-arc.From < arc.Width {
			n++
		}
	}
	return dst[:n]
}
