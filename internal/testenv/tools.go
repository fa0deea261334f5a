package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Lacks skips a test that needs something from a Debian package. Where $CI is set it fails instead, so that CI
// never passes by leaving the test out.
func Lacks(tb testing.TB, what, debianPackage string) {
	tb.Helper()
	stop := tb.Skipf
	if os.Getenv("CI") != "" {
		stop = tb.Fatalf
	}
	stop("this test needs %s, which Debian has in %s", what, debianPackage)
}

// Program returns the path of the first of the named programs that is installed, and otherwise calls Lacks.
func Program(tb testing.TB, debianPackage string, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Lacks(tb, names[0], debianPackage)
	return ""
}
