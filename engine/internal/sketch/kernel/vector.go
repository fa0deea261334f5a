//go:build (amd64 || arm64) && !purego

package kernel

// rowsVector is row.spend for the rows n to last, each with as many neighbours as its index, for AVX-512 or NEON. It
// stops early at a row that passes the allowance. It returns the last row that it ran, whose sums it adds to s. It
// settles the others itself, and adds their raw and capped sums to settled.
//
//go:noescape
func rowsVector(
	r *row, table *byte, prints *fingerprints, blocks *block[int16], n, last int,
	allowance int64, s *sums, settled *[2]int64,
) int

// productsVector is products, for AVX2 or NEON.
//
//go:noescape
func productsVector(own *bucketPair, width int, columns *column, blocks *block[int32], n int, start int32, s *sums)

// beyond has 128 bytes of zeros and then as many of ones. A load from the right place masks the lanes past the end.
//
//nolint:unused // the assembly reads it
var beyond = func() (mask [256]byte) {
	for at := range 128 {
		mask[128+at] = 0xff
	}
	return mask
}()
