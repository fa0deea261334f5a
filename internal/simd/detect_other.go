//go:build !amd64 || purego

package simd

func detect() (widest, preferred Form) { return Go, Go }

func lacking(Form) string {
	return "this build has no vector kernels, which need amd64 and no purego tag"
}
