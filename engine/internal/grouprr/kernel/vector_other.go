//go:build !(amd64 || arm64) || purego

package kernel

func groupsVector(*Moduli, *Hash, *uint32, int, *uint32) { panic(noAssembly) }
func keptGroupsVector(*Moduli, *Hash, *Coin, *uint32, int, *uint32, *uint32) int {
	panic(noAssembly)
}
func listVector(*Moduli, *listing, *uint32) int                               { panic(noAssembly) }
func lazyHitsVector(*LazyRow, *uint32, int, *uint32, *uint32) int             { panic(noAssembly) }
func denseHitsVector(*uint64, int, *uint32, int, *uint32, *uint32) int        { panic(noAssembly) }
func fillVector(*Coin, *uint64, int)                                          { panic(noAssembly) }
func keepVector(*Coin, *uint32, int) int                                      { panic(noAssembly) }
func onesVector(*uint64, int, *uint32)                                        { panic(noAssembly) }
func addScaledVector(*float64, *float64, int, float64) float64                { panic(noAssembly) }
func spanVector(*uint32, *float64, int, float64, float64) (low, high float64) { panic(noAssembly) }
func prefetchVector(*LazyRow)                                                 { panic(noAssembly) }
func tossVector(*toss, *sharedList, *[Sharers]sharer) uint64                  { panic(noAssembly) }

func scanVector(*Moduli, *Hash, *Coin, *uint32, int, *uint8, *uint32, []uint32) int {
	panic(noAssembly)
}

func hashBandVector(*Band, *uint32, int, *uint32, *uint32) int        { panic(noAssembly) }
func drawBandVector(*bandNoise, *uint32, *uint32, int, *uint32) int   { panic(noAssembly) }
func selectVector(*uint32, int, uint32, uint32, *uint32, *uint32) int { panic(noAssembly) }
