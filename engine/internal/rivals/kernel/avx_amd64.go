//go:build !purego

package kernel

//go:noescape
func flipsAVX2(words *uint64, low, high *uint32, steps int, one Tag, bound int32)

//go:noescape
func flipsAVX512(words *uint64, low, high *uint32, steps int, one Tag, bound int32)

//go:noescape
func overlapsAVX2(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)

//go:noescape
func overlapsAVX512(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)

//go:noescape
func pairsAVX2(counts *uint32, strip *uint64, upper, lower *uint32, n int)

//go:noescape
func pairsAVX512(counts *uint32, strip *uint64, upper, lower *uint32, n int)

//go:noescape
func addSelectedAVX2(sums, terms *Lanes, row *uint64, words int)

//go:noescape
func addRowsAVX2(digits *[3]Cut, carries, rows *Cut, which *uint32, n int)
