//go:build !(amd64 || arm64) || purego

package simd

func detect() (available []Form, preferred Form) { return []Form{Go}, Go }

func lacking(Form) string {
	return "this build has no vector kernels, which need amd64 or arm64, and no purego tag"
}
