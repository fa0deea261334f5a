//go:build !amd64 || purego

package kernel

// A form that a build lacks is never chosen. These declarations only let its callers compile.
const noAssembly = "kernel: this build lacks the assembly"

func groupsAVX512(*Moduli, *Hash, *line, *uint32, int, *uint32)               { panic(noAssembly) }
func lazyHitsAVX512(*LazyRow, *uint32, int, *uint32, *uint32) int             { panic(noAssembly) }
func denseHitsAVX512(*uint64, int, *uint32, int, *uint32, *uint32) int        { panic(noAssembly) }
func spanAVX512(*uint32, *float64, int, float64, float64) (low, high float64) { panic(noAssembly) }
func hashBandAVX512(*Band, *uint32, int, int, *uint32, *uint32) int           { panic(noAssembly) }
func drawBandAVX512(*bandNoise, *uint32, *uint32, int, *uint32) int           { panic(noAssembly) }
func selectAVX512(*uint32, int, uint32, uint32, *uint32, *uint32) int         { panic(noAssembly) }

func scanAVX512(*Moduli, *line, *Coin, *uint32, int, *uint8, *uint32, []uint32) int {
	panic(noAssembly)
}

func tossAVX512(*toss, *sharedList, *[Sharers]sharer) uint64 { panic(noAssembly) }
