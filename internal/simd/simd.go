// Package simd says which form of the inner loops runs. Every kernel has a pure Go form, which defines it and
// builds everywhere; its vector forms give the same results and are chosen here, at run time.
package simd

// Form is a kind of kernel. A processor that runs one form runs those before it too.
type Form uint8

// The forms.
const (
	Go   Form = iota
	AVX2      // with FMA, BMI1, BMI2 and POPCNT
)

func (f Form) String() string { return [...]string{Go: "go", AVX2: "avx2"}[f] }

var current = best

// Current returns the form in use.
func Current() Form { return current }

// Vector reports whether the AVX2 kernels may run.
func Vector() bool { return current >= AVX2 }

// Forms lists the forms that this build can run on this processor, the fastest last.
func Forms() (forms []Form) {
	for f := range best + 1 {
		forms = append(forms, f)
	}
	return forms
}

// Use picks one of Forms, and returns a function that undoes this. It must not run beside a kernel.
func Use(f Form) (undo func()) {
	before := current
	current = min(f, best)
	return func() { current = before }
}
