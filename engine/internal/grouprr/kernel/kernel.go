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
