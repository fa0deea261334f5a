// Package yardstick holds the side-by-side benchmarks behind BENCHMARKS.md. They run on Linux, and
// docs/profiling.md says how.
package yardstick
