//go:build !purego

package kernel

//go:noescape
func rowAVX2(r *row, table *byte, prints *fingerprints, blocks *block[int16], n int, s *sums)

// rowsAVX512 is rowAVX2 for the rows n to last, each with as many neighbours as its index. It stops early at a row
// that passes the allowance. It returns the last row that it ran, whose sums it adds to s. It settles the others
// itself, and adds their raw and capped sums to settled.
//
//go:noescape
func rowsAVX512(r *row, table *byte, prints *fingerprints, blocks *block[int16], n, last int, allowance int64, s *sums, settled *[2]int64) int

//go:noescape
func productsAVX2(own *bucketPair, width int, columns *column, blocks *block[int32], n int, start int32, s *sums)

// Each of these is Circle.Select for n ≥ 1 nodes, and returns how many it selected.
//
//go:noescape
func selectAVX2(dst, nodes *uint32, n int, c Circle, arc Arc) int

//go:noescape
func selectAVX512(dst, nodes *uint32, n int, c Circle, arc Arc) int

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

// beyond has 128 bytes of zeros and then as many of ones. A load from the right place masks the lanes past the end.
//
//nolint:unused // the assembly reads it
var beyond = func() (mask [256]byte) {
	for at := range 128 {
		mask[128+at] = 0xff
	}
	return mask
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
