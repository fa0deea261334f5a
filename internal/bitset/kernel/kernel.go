// Package kernel holds the inner loops of the simulation. Each has a pure Go form, which defines it and
// builds everywhere, and an AVX2 form that gives the same result and is chosen at run time.
//
// No kernel allocates. The vector forms work on whole vectors, so every []uint32 passed in, whether read
// or written, needs a capacity of Slack beyond the input's length; Buffer makes such slices.
package kernel

import "slices"

// Slack is the spare capacity that the kernels may read or overwrite.
const Slack = 24

// Buffer returns a slice of length n with Slack to spare, reusing old where it is large enough.
// The contents are unspecified.
func Buffer(old []uint32, n int) []uint32 { return slices.Grow(old[:0], n+Slack)[:n] }

// vector picks the AVX2 forms. Only tests and benchmarks change it.
var vector = hasVector

// Name tells which form runs: "avx2" or "go".
func Name() string {
	if vector {
		return "avx2"
	}
	return "go"
}

// UseVector turns the vector forms off, or on where the CPU has them, and returns a function that undoes
// this. It is for tests and benchmarks, and must not run beside a kernel.
func UseVector(on bool) (undo func()) {
	before := vector
	vector = on && hasVector
	return func() { vector = before }
}
