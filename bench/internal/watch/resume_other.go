//go:build !unix

package watch

// resumptions never rises on a system without job control.
func resumptions() int { return 0 }
