//go:build !amd64 || purego

package kernel

// Package simd offers only the Go form in this build, so nothing calls these.
const noAssembly = "the rivals' kernels were built without assembly"

func flipsAVX2(*uint64, *uint32, *uint32, int, Tag, int32)             { panic(noAssembly) }
func flipsAVX512(*uint64, *uint32, *uint32, int, Tag, int32)           { panic(noAssembly) }
func overlapsAVX2(*uint32, *uint64, int, *uint64, int, *uint32, int)   { panic(noAssembly) }
func overlapsAVX512(*uint32, *uint64, int, *uint64, int, *uint32, int) { panic(noAssembly) }
func pairsAVX2(*uint32, *uint64, *uint32, *uint32, int)                { panic(noAssembly) }
func pairsAVX512(*uint32, *uint64, *uint32, *uint32, int)              { panic(noAssembly) }
