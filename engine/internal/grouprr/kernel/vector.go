//go:build (amd64 || arm64) && !purego

package kernel

// setLanes[mask] lists the set bits of mask in ascending order. The assembly compresses vectors with it.
var setLanes [256][8]uint32

// setTags is setLanes with each lane's number as a band's tag.
var setTags [256][8]uint32

// setShorts is setLanes for 16-bit lanes, as the numbers of their two bytes.
var setShorts [256][8][2]uint8

// NEON also needs setLanes as the numbers of each lane's four bytes, and has no instruction that counts a mask's ones.
var (
	setBytes  [256][8][4]uint8
	setCounts [256]uint8
)

// laneNumbers starts the indices that the kernels compress.
var laneNumbers = [16]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} //nolint:unused // the assembly reads it

func init() {
	for mask := range setLanes {
		lanes := setLanes[mask][:0]
		for lane := range uint32(8) {
			if mask>>lane&1 == 1 {
				setShorts[mask][len(lanes)] = [2]uint8{uint8(2 * lane), uint8(2*lane + 1)}
				first := uint8(4 * lane)
				setBytes[mask][len(lanes)] = [4]uint8{first, first + 1, first + 2, first + 3}
				setCounts[mask]++
				setTags[mask][len(lanes)] = lane << tagShift
				lanes = append(lanes, lane)
			}
		}
	}
}

// Each of these has an AVX2 form in a file for amd64, and a NEON form in a file for arm64.

//go:noescape
func groupsVector(m *Moduli, h *Hash, ids *uint32, n int, out *uint32)

//go:noescape
func keptGroupsVector(m *Moduli, h *Hash, coin *Coin, ids *uint32, n int, at, groups *uint32) int

//go:noescape
func listVector(m *Moduli, args *listing, out *uint32) int

//go:noescape
func lazyHitsVector(row *LazyRow, positions *uint32, n int, at, out *uint32) int

//go:noescape
func denseHitsVector(words *uint64, last int, positions *uint32, n int, at, out *uint32) int

//go:noescape
func fillVector(coin *Coin, words *uint64, n int)

//go:noescape
func keepVector(coin *Coin, positions *uint32, n int) int

//go:noescape
func onesVector(words *uint64, bytes int, out *uint32)

//go:noescape
func addScaledVector(sums, x *float64, n int, factor float64) float64

//go:noescape
func spanVector(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)

//go:noescape
func prefetchVector(row *LazyRow)

//go:noescape
func tossVector(args *toss, list *sharedList, users *[Sharers]sharer) uint64

//go:noescape
func scanVector(m *Moduli, h *Hash, noise *Coin, ids *uint32, n int, marks *uint8, out *uint32, next []uint32) int

//go:noescape
func hashBandVector(b *Band, ids *uint32, columns int, groups, at *uint32) int

//go:noescape
func drawBandVector(noise *bandNoise, groups, at *uint32, n int, doubtful *uint32) int

//go:noescape
func selectVector(at *uint32, n int, column, row uint32, lower, upper *uint32) int
