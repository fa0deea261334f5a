// Package huge allocates large arrays on huge pages where the system offers them on request. Arrays that are
// read at random then miss the TLB far less, and are faulted in with 512 times fewer traps.
package huge

import "unsafe"

// PageSize is the size of a huge page on amd64 and most arm64 systems.
const PageSize = 2 << 20

// Make is make([]T, n).
func Make[T any](n int) []T {
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= 2*PageSize {
		start := unsafe.Pointer(unsafe.SliceData(values))
		skip := -uintptr(start) % PageSize
		advise(unsafe.Slice((*byte)(unsafe.Add(start, skip)), (size-skip)&^(PageSize-1)))
	}
	return values
}
