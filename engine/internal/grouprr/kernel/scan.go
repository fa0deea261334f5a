package kernel

import (
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/simd"
)

// Scanner finds one user's hits where the server keeps every 1. It gives what Groups and LazyRow.Hits give together.
//
// Without a server's coin, a sixth of the pairs or more may be lifted, and looking each up at random in the row's table
// is most of a trial. A scanner turns that round. It reads the nodes that fall in the row's lifted groups from a list,
// and marks those that are the user's neighbours. The noise is then arithmetic alone.
type Scanner struct {
	moduli *Moduli
	nodes  []uint32
	split  []uint32 // the nodes as AVX-512 reads them
	places []uint16 // by node: 1 more than its index among the neighbours, or 0
	marks  *marks   // by place; all zero between rows, but for the first
	hits   []uint32
}

// A scanner takes lists of these lengths. A shorter one does not repay its fixed costs. The places of a longer one
// would need more than 16 bits, and twice the cache.
const (
	ScanNeighbors     = 32
	ScanMostNeighbors = math.MaxUint16
)

// marks has a byte for each place.
type marks [ScanMostNeighbors + 1 + Slack]uint8

// A mark has every bit set, like a lane whose comparison holds, so that a kernel can merge the two.
const (
	marked = 0xff
	// packBytes gathers eight such bytes in the top byte of their product with it. Eight bytes of 0 or 255 are 255 times
	// eight bytes of 0 or 1. It undoes the 255, and then moves the low bit of byte i to bit 56 + i.
	packBytes = 0x103070f1f3f80 //nolint:unused // the assembly reads it
)

// Scans reports whether scanners are of use. Only the vector forms have the kernel, and the places of more nodes than
// the narrow way takes would not stay in cache.
func (m *Moduli) Scans() bool { return m.narrow && simd.Vector() }

// Load starts on a user with the given neighbours.
func (s *Scanner) Load(m *Moduli, nodes []uint32) {
	if s.moduli != m {
		s.moduli, s.places, s.nodes = m, make([]uint16, m.prime), nil
		s.marks = new(marks)
	}
	for _, node := range s.nodes {
		s.places[node] = 0
	}
	s.nodes, s.hits = Buffer(s.nodes, len(nodes)), Buffer(s.hits, len(nodes))
	for x, node := range nodes {
		s.nodes[x], s.places[node] = node, uint16(x+1)
	}
	if simd.Current() == simd.AVX512 {
		s.split = splitIDs(s.split, nodes)
	}
}

// Row returns, in ascending order, each j < k such that neighbour k's row has a 1 for neighbour j. k must be at least 1,
// and lifted must be LiftedNodes of that row. The slice is valid until the next call. next starts to load.
func (s *Scanner) Row(k int, row *Row, lifted, next []uint32) []uint32 {
	s.marks.mark(s.places, lifted)
	if len(next) == 0 {
		next = s.nodes
	}
	noise, out := row.Lazy.noise, padded(s.hits, k)
	noise.first -= s.moduli.bias * spreadPosition
	if simd.Current() == simd.AVX512 {
		l := s.moduli.splitLine(s.moduli.line(&row.Hash))
		return s.hits[:scanAVX512(s.moduli, &l, &noise, padded(s.split, k), k, &s.marks[1], out, next)]
	}
	return s.hits[:scanVector(s.moduli, &row.Hash, &noise, padded(s.nodes, k), k, &s.marks[1], out, next)]
}

// mark goes four at a time, so that the loop's own instructions do not hold up the loads.
func (m *marks) mark(places []uint16, nodes []uint32) {
	for ; len(nodes) > 4; nodes = nodes[4:] {
		m[places[nodes[0]]] = marked
		m[places[nodes[1]]] = marked
		m[places[nodes[2]]] = marked
		m[places[nodes[3]]] = marked
	}
	for _, node := range nodes {
		m[places[node]] = marked
	}
}

// TouchLists is Touch for the starts of the nodes' lists of lifted nodes.
func TouchLists(lifted [][]uint32, nodes []uint32) (sum uint32) {
	for _, node := range nodes {
		if list := lifted[node]; len(list) > 0 {
			sum += list[0]
		}
	}
	return sum
}

// LiftedNodes appends, in ascending order, the nodes below a row's owner that fall in its lifted groups.
func (m *Moduli) LiftedNodes(to []uint32, h *Hash, owner int, lifted []uint32) []uint32 {
	prime, from := uint64(m.prime), len(to)
	undo := inverse(uint64(h.theta), prime)
	step := uint64(m.groups) * undo % prime
	for _, group := range lifted {
		node := (uint64(group) + prime - uint64(h.phi)) * undo % prime
		for residue := group; residue < m.prime; residue += m.groups {
			if node < uint64(owner) {
				to = append(to, uint32(node))
			}
			node += step
			if node >= prime {
				node -= prime
			}
		}
	}
	slices.Sort(to[from:])
	return to
}

// inverse returns the number that undoes a multiplication modulo a prime, by Fermat's little theorem.
func inverse(factor, prime uint64) uint64 {
	result := uint64(1)
	for power := prime - 2; power > 0; power /= 2 {
		if power%2 == 1 {
			result = result * factor % prime
		}
		factor = factor * factor % prime
	}
	return result
}
