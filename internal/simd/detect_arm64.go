//go:build !purego

package simd

import _ "embed" // for macros

// The build cache does not see that kernels in other packages include this header. Embedding it makes an edit change
// this package, which they import, and so they are assembled again.
//
//go:embed neon_arm64.h
var macros string //nolint:unused // see above

// Every arm64 processor has NEON.
func detect() (available []Form, preferred Form) { return []Form{Go, NEON}, NEON }

func lacking(Form) string { return "this processor is arm64, and that kernel is for amd64" }
