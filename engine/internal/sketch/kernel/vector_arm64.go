//go:build !purego

package kernel

func rowAVX2(*row, *byte, *fingerprints, *block[int16], int, *sums) { panic("kernel: AVX2 on arm64") }

// selectGroup is how many nodes selectNEON takes at a time.
const selectGroup = 8

// selectNEON is Circle.Select for one or more whole groups of nodes, and returns how many it selected.
//
//go:noescape
func selectNEON(dst, nodes *uint32, n int, c Circle, arc Arc) int

// selectVector leaves the last few nodes unread, since NEON cannot mask a load at the end of the list.
func selectVector(dst, nodes []uint32, c Circle, arc Arc) (read, selected int) {
	read = len(nodes) / selectGroup * selectGroup
	if read == 0 {
		return 0, 0
	}
	return read, selectNEON(&dst[0], &nodes[0], read, c, arc)
}

// packings has, for each set of a vector's four lanes, the shuffle of bytes that moves those lanes to the front.
//
//nolint:unused // the assembly reads it
var packings = func() (table [16][16]byte) {
	for set := range table {
		shuffle := table[set][:0]
		for at := range byte(16) {
			if set>>(at/4)&1 == 1 {
				shuffle = append(shuffle, at)
			}
		}
	}
	return table
}()
