package cli

import (
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/internal/simd"
)

// addKernel adds the flag that forces one form of the inner loops on the whole process.
func addKernel(flags *pflag.FlagSet) {
	flags.Var(parsed{"NAME", "auto", func(name string) error {
		form, err := simd.Parse(name)
		if err == nil {
			simd.Use(form)
		}
		return err
	}}, "kernel", "the form of the inner loops: auto, go, avx2 or avx512; results are the same")
}
