// Package testenv holds what the tests of several packages share.
package testenv

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"testing"
)

// Main runs a package's tests with its property tests seeded. -rapid.seed on the command line overrides it.
func Main(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// Graph returns the path of a real graph, or skips the test. The graphs belong to their publishers and are
// not in the repository: they are looked for in $GROUPRR_GRAPHS, or else in shared/graphs beside the clone.
func Graph(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("GROUPRR_GRAPHS")
	if dir == "" {
		dir = filepath.Join(Root(tb), "..", "shared", "graphs")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("the real graphs are not in the repository, and %s is absent; set GROUPRR_GRAPHS to their folder", path)
	}
	return path
}

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatal("no go.mod above the working folder")
	return ""
}

// Must returns value, and panics, failing the test with a trace, if err is not nil.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
