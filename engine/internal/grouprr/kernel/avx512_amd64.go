//go:build !purego

package kernel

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
func tossAVX512(args *toss, list *sharedList, users *[Sharers]sharer) uint64
