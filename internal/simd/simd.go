// Package simd says which form of the inner loops runs. Every kernel has a pure Go form, which builds
// everywhere; its vector forms give the same results and are chosen here, at run time.
package simd

import (
	"fmt"
	"slices"
	"strings"
)

// Form is a kind of kernel. A processor that runs one form runs those before it too.
type Form uint8

// The forms.
const (
	Go     Form = iota
	AVX2        // with FMA, BMI1, BMI2 and POPCNT
	AVX512      // F, DQ, BW and VL
)

var names = []string{Go: "go", AVX2: "avx2", AVX512: "avx512"}

func (f Form) String() string { return names[f] }

// widest is the last form that can run here, and preferred is the one that runs unless another is asked for.
var widest, preferred = detect()

var current = preferred

// Current returns the form in use. A kernel that lacks this form runs the last one before it that it has.
func Current() Form { return current }

// Vector reports whether the AVX2 kernels may run.
func Vector() bool { return current >= AVX2 }

// Forms lists the forms that this build can run on this processor, the widest last.
func Forms() (forms []Form) {
	for f := range widest + 1 {
		forms = append(forms, f)
	}
	return forms
}

// Parse returns the form with the given name, or for "auto" the one that suits this processor. It refuses a form
// that cannot run here.
func Parse(name string) (Form, error) {
	switch at := slices.Index(names, name); {
	case name == "auto":
		return preferred, nil
	case at < 0:
		return Go, fmt.Errorf("it must be one of auto, %s", strings.Join(names, ", "))
	case Form(at) > widest:
		return Go, fmt.Errorf("%s, so it must be one of auto, %s", lacking(Form(at)), strings.Join(names[:widest+1], ", "))
	default:
		return Form(at), nil
	}
}

// Use picks one of Forms, and returns a function that undoes this. It must not run beside a kernel.
func Use(f Form) (undo func()) {
	before := current
	current = min(f, widest)
	return func() { current = before }
}
