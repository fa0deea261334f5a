//go:build !purego

package kernel

// setLanes[mask] lists the set bits of mask in ascending order. The assembly compresses vectors with it.
var setLanes [256][8]uint32

// setShorts is setLanes for 16-bit lanes, as the numbers of their two bytes.
var setShorts [256][8][2]uint8

// laneNumbers starts the indices that the kernels compress.
var laneNumbers = [16]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} //nolint:unused // the assembly reads it

func init() {
	for mask := range setLanes {
		lanes := setLanes[mask][:0]
		for lane := range uint32(8) {
			if mask>>lane&1 == 1 {
				setShorts[mask][len(lanes)] = [2]uint8{uint8(2 * lane), uint8(2*lane + 1)}
				lanes = append(lanes, lane)
			}
		}
	}
}

//go:noescape
func groupsAVX2(m *Moduli, h *Hash, ids *uint32, n int, out *uint32)

//go:noescape
func keptGroupsAVX2(m *Moduli, h *Hash, coin *Coin, ids *uint32, n int, at, groups *uint32) int

//go:noescape
func listAVX2(m *Moduli, args *listing, out *uint32) int

//go:noescape
func lazyHitsAVX2(row *LazyRow, positions *uint32, n int, at, out *uint32) int

//go:noescape
func denseHitsAVX2(words *uint64, last int, positions *uint32, n int, at, out *uint32) int

//go:noescape
func fillAVX2(coin *Coin, words *uint64, n int)

//go:noescape
func keepAVX2(coin *Coin, positions *uint32, n int) int

//go:noescape
func onesAVX2(words *uint64, bytes int, out *uint32)

//go:noescape
func addScaledAVX2(sums, x *float64, n int, factor float64) float64

//go:noescape
func spanAVX2(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)

//go:noescape
func prefetchAVX2(row *LazyRow)

//go:noescape
func groupsAVX512(m *Moduli, h *Hash, l *line, ids *uint32, n int, out *uint32)

//go:noescape
func lazyHitsAVX512(row *LazyRow, positions *uint32, n int, at, out *uint32) int

//go:noescape
func denseHitsAVX512(words *uint64, last int, positions *uint32, n int, at, out *uint32) int

//go:noescape
func spanAVX512(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)

//go:noescape
func hashBandAVX512(b *Band, ids *uint32, first, columns int, groups, at *uint32) int

//go:noescape
func scanAVX512(m *Moduli, l *line, noise *Coin, ids *uint32, n int, marks *uint8, out *uint32, next []uint32) int

//go:noescape
func drawBandAVX512(noise *bandNoise, groups, at *uint32, n int, doubtful *uint32) int

//go:noescape
func selectAVX512(at *uint32, n int, column, row uint32, lower, upper *uint32) int

//go:noescape
func tossAVX2(args *toss, list *sharedList, users *[Sharers]sharer) uint64

//go:noescape
func tossAVX512(args *toss, list *sharedList, users *[Sharers]sharer) uint64
