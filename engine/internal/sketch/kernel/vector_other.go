//go:build !(amd64 || arm64) || purego

package kernel

// Without assembly the vector forms are never chosen; these declarations only let their callers compile.
const noAssembly = "kernel: built without assembly"

func rowAVX2(*row, *byte, *fingerprints, *block[int16], int, *sums)              { panic(noAssembly) }
func productsVector(*bucketPair, int, *column, *block[int32], int, int32, *sums) { panic(noAssembly) }
func selectVector([]uint32, []uint32, Circle, Arc) (read, selected int)          { panic(noAssembly) }

func rowsVector(*row, *byte, *fingerprints, *block[int16], int, int, int64, *sums, *[2]int64) int {
	panic(noAssembly)
}
