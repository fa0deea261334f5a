package peak

import "github.com/grouprr/grouprr/internal/simd"

// perTurn is how many independent additions one turn of a loop does.
const perTurn = 12

// Add does about n integer additions at the width of a form, which the processor must have.
func Add(form simd.Form, n int) {
	[]func(int){simd.Go: addScalar, simd.AVX2: addAVX2, simd.AVX512: addAVX512}[form](n/perTurn + 1)
}

func addScalar(turns int)
func addAVX2(turns int)
func addAVX512(turns int)
