//go:build !amd64 || purego

package kernel

// Without assembly the vector forms are never chosen; these declarations only let their callers compile.
const noAssembly = "kernel: built without assembly"

func groupsAVX2(*Moduli, *Hash, *uint32, int, *uint32) { panic(noAssembly) }
func keptGroupsAVX2(*Moduli, *Hash, *Coin, *uint32, int, *uint32, *uint32) int {
	panic(noAssembly)
}
func listAVX2(*Moduli, *listing, *uint32) int                               { panic(noAssembly) }
func lazyHitsAVX2(*LazyRow, *uint32, int, *uint32, *uint32) int             { panic(noAssembly) }
func denseHitsAVX2(*uint64, int, *uint32, int, *uint32, *uint32) int        { panic(noAssembly) }
func fillAVX2(*Coin, *uint64, int)                                          { panic(noAssembly) }
func keepAVX2(*Coin, *uint32, int) int                                      { panic(noAssembly) }
func onesAVX2(*uint64, int, *uint32)                                        { panic(noAssembly) }
func addScaledAVX2(*float64, *float64, int, float64) float64                { panic(noAssembly) }
func spanAVX2(*uint32, *float64, int, float64, float64) (low, high float64) { panic(noAssembly) }
func prefetchAVX2(*LazyRow)                                                 { panic(noAssembly) }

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

func tossAVX2(*toss, *sharedList, *[Sharers]sharer) uint64   { panic(noAssembly) }
func tossAVX512(*toss, *sharedList, *[Sharers]sharer) uint64 { panic(noAssembly) }
