//go:build !purego

package kernel

import "github.com/grouprr/grouprr/internal/simd"

// rowAVX2 is row.spend.
//
//go:noescape
func rowAVX2(r *row, table *byte, prints *fingerprints, blocks *block[int16], n int, s *sums)

// Each of these is Circle.Select for n ≥ 1 nodes, and returns how many it selected.
//
//go:noescape
func selectAVX2(dst, nodes *uint32, n int, c Circle, arc Arc) int

//go:noescape
func selectAVX512(dst, nodes *uint32, n int, c Circle, arc Arc) int

// selectVector reads all of the nodes, of which there is at least one.
func selectVector(dst, nodes []uint32, c Circle, arc Arc) (read, selected int) {
	if simd.Current() == simd.AVX512 {
		return len(nodes), selectAVX512(&dst[0], &nodes[0], len(nodes), c, arc)
	}
	return len(nodes), selectAVX2(&dst[0], &nodes[0], len(nodes), c, arc)
}

// packings lists the places of each byte's ones. As a permutation, that moves the selected lanes to the front.
//
//nolint:unused // the assembly reads it
var packings = func() (table [256][8]byte) {
	for mask := range table {
		places := table[mask][:0]
		for lane := range byte(8) {
			if mask>>lane&1 == 1 {
				places = append(places, lane)
			}
		}
	}
	return table
}()

// ascending is each lane's own index.
//
//nolint:unused // the assembly reads it
var ascending = func() (lanes [blockSize]uint16) {
	for at := range lanes {
		lanes[at] = uint16(at)
	}
	return lanes
}()
