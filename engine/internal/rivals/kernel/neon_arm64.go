//go:build !purego

package kernel

//go:noescape
func flipsNEON(words *uint64, low, high *uint32, steps int, one Tag, bound int32)

//go:noescape
func overlapsNEON(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)

//go:noescape
func pairsNEON(counts *uint32, strip *uint64, upper, lower *uint32, n int)

//go:noescape
func addSelectedNEON(sums, terms *Lanes, row *uint64, words int)

//go:noescape
func addRowsNEON(digits *[3]Cut, carries, rows *Cut, which *uint32, n int)
