//go:build !purego

package kernel

// setLanes[mask] lists the set bits of mask in ascending order. The assembly compresses vectors with it.
var setLanes [256][8]uint32

func init() {
	for mask := range setLanes {
		lanes := setLanes[mask][:0]
		for lane := range uint32(8) {
			if mask>>lane&1 == 1 {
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
func lazyHitsAVX2(row *LazyRow, positions *uint32, n int, at, out *uint32) int

//go:noescape
func denseHitsAVX2(words *uint64, last int, positions *uint32, n int, at, out *uint32) int

//go:noescape
func fillAVX2(coin *Coin, words *uint64, n int)

//go:noescape
func keepAVX2(coin *Coin, packing *Packing, entries *uint32, n int, out, next *uint32) int

//go:noescape
func onesAVX2(words *uint64, bytes int, out *uint32)

//go:noescape
func addScaledAVX2(sums, x *float64, n int, factor float64) float64

//go:noescape
func spanAVX2(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)

//go:noescape
func prefetchAVX2(row, after *LazyRow)
