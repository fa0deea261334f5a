// Package simd says which form of the inner loops runs. Every kernel has a pure Go form, which builds
// everywhere; its vector forms give the same results and are chosen here, at run time.
package simd

import (
	"fmt"
	"slices"
	"strings"
)

// Form is a kind of kernel.
type Form uint8

// The forms. A kernel without an AVX-512 form runs its AVX2 form instead.
const (
	Go     Form = iota
	AVX2        // with FMA, BMI1, BMI2 and POPCNT
	AVX512      // F, DQ, BW and VL
	NEON        // of ARMv8.0
)

var names = []string{Go: "go", AVX2: "avx2", AVX512: "avx512", NEON: "neon"}

func (f Form) String() string { return names[f] }

// available is the forms that can run here, and preferred is the one that runs unless another is asked for.
var available, preferred = detect()

var current = preferred

// Current returns the form in use.
func Current() Form { return current }

// Vector reports whether this architecture's basic vector kernels may run: AVX2 on amd64, and NEON on arm64.
func Vector() bool { return current != Go }

// Forms lists the forms that this build can run on this processor, the widest last.
func Forms() []Form { return slices.Clone(available) }

// Names lists what Parse accepts here.
func Names() []string {
	accepted := []string{"auto"}
	for _, form := range available {
		accepted = append(accepted, form.String())
	}
	return accepted
}

// Parse returns the form with the given name, or for "auto" the one that suits this processor. It refuses a form
// that cannot run here.
func Parse(name string) (Form, error) {
	at := slices.Index(names, name)
	switch {
	case name == "auto":
		return preferred, nil
	case at < 0:
		return Go, fmt.Errorf("it must be one of auto, %s", strings.Join(names, ", "))
	case !slices.Contains(available, Form(at)):
		return Go, fmt.Errorf("%s, so it must be one of %s", lacking(Form(at)), strings.Join(Names(), ", "))
	default:
		return Form(at), nil
	}
}

// Use picks one of Forms, and returns a function that undoes this. Any other form stands for the widest of them.
// It must not run beside a kernel.
func Use(f Form) (undo func()) {
	before := current
	current = f
	if !slices.Contains(available, f) {
		current = available[len(available)-1]
	}
	return func() { current = before }
}
