//go:build !amd64 || purego

package kernel

// Package simd offers neither form in this build, so nothing calls these.
const noAVX = "the rivals' kernels were built without AVX"

func flipsAVX2(*uint64, *uint32, *uint32, int, Tag, int32)             { panic(noAVX) }
func flipsAVX512(*uint64, *uint32, *uint32, int, Tag, int32)           { panic(noAVX) }
func overlapsAVX2(*uint32, *uint64, int, *uint64, int, *uint32, int)   { panic(noAVX) }
func overlapsAVX512(*uint32, *uint64, int, *uint64, int, *uint32, int) { panic(noAVX) }
func pairsAVX2(*uint32, *uint64, *uint32, *uint32, int)                { panic(noAVX) }
func pairsAVX512(*uint32, *uint64, *uint32, *uint32, int)              { panic(noAVX) }
func addSelectedAVX2(*Lanes, *Lanes, *uint64, int)                     { panic(noAVX) }
func addRowsAVX2(*[3]Cut, *Cut, *Cut, *uint32, int)                    { panic(noAVX) }
