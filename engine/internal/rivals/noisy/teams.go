package noisy

import (
	"math"
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
)

// Span is the nodes From..To-1.
type Span struct{ From, To int }

// Len returns the number of nodes.
func (s Span) Len() int { return s.To - s.From }

// Nodes lists the span.
func (s Span) Nodes() []uint32 {
	nodes := make([]uint32, s.Len())
	for x := range nodes {
		nodes[x] = uint32(s.From + x)
	}
	return nodes
}

func (s Span) covers(other Span) bool { return s.From <= other.From && other.To <= s.To }

// Within returns the part of an ascending list that lies in the span.
func (s Span) Within(nodes []uint32) []uint32 {
	first, _ := slices.BinarySearch(nodes, uint32(s.From))
	count, _ := slices.BinarySearch(nodes[first:], uint32(s.To))
	return nodes[first : first+count]
}

// ones counts the ones of a row in the span, which must not be empty.
func (s Span) ones(row []uint64) int {
	first, last := s.From/64, (s.To-1)/64
	before, after := row[first]&(1<<(s.From%64)-1), row[last]>>((s.To-1)%64)>>1
	return kernel.Ones(row[first:last+1]) - bits.OnesCount64(before) - bits.OnesCount64(after)
}

// erase clears the span's bits in a row.
func (s Span) erase(row []uint64) {
	for w := s.From / 64; 64*w < s.To; w++ {
		from, upTo := uint64(math.MaxUint64)<<max(0, s.From-64*w), uint64(math.MaxUint64)>>max(0, 64*(w+1)-s.To)
		row[w] &^= from & upTo
	}
}

// Teams cuts the nodes into spans whose lengths differ by at most one, the longer ones first. Nothing is published
// between teammates, and their entries are 0. The zero value stands for no teams.
type Teams struct {
	Count  int
	size   int // of a shorter team
	longer int // how many teams have one node more
}

// NewTeams takes from 1 team to as many as there are nodes.
func NewTeams(nodes, count int) Teams { return Teams{count, nodes / count, nodes % count} }

// At returns a team by its number.
func (t Teams) At(team int) Span {
	return Span{team*t.size + min(team, t.longer), (team+1)*t.size + min(team+1, t.longer)}
}

// Of returns the team of a node. Without teams, that is empty.
func (t Teams) Of(node int) Span {
	if t.Count == 0 {
		return Span{}
	}
	if node < t.longer*(t.size+1) {
		return t.At(node / (t.size + 1))
	}
	return t.At((node - t.longer) / t.size)
}

// shares returns the share of the edges that are counted with, and that of a row which is published.
func (t Teams) shares() (edges, row float64) {
	if t.Count == 0 {
		return 1, 1
	}
	return 1 / float64(t.Count), 1 - 1/float64(t.Count)
}
