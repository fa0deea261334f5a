//go:build !arm64 || purego

package kernel

// Package simd does not offer NEON in this build, so nothing calls these.
const noNEON = "the rivals' kernels were built without NEON"

func flipsNEON(*uint64, *uint32, *uint32, int, Tag, int32)           { panic(noNEON) }
func overlapsNEON(*uint32, *uint64, int, *uint64, int, *uint32, int) { panic(noNEON) }
func pairsNEON(*uint32, *uint64, *uint32, *uint32, int)              { panic(noNEON) }
func addSelectedNEON(*Lanes, *Lanes, *uint64, int)                   { panic(noNEON) }
func addRowsNEON(*[3]Cut, *Cut, *Cut, *uint32, int)                  { panic(noNEON) }
