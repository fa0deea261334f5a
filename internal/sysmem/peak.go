package sysmem

import (
	"os"
	"runtime/debug"
	"sync"
	"time"
)

// StartPeak starts to measure the peak resident memory of the whole process, and stop returns it in bytes.
// A pair of calls costs tens of microseconds, and a collection when one is due. If again is set, the work repeats that
// measured last, whose garbage is then left alone: to get the pages back could take as long as the work.
//
// The figure is the kernel's high-water mark if that rose in between, and else the larger of the sizes at the two
// calls, which is close because Go returns memory slowly. The mark is never reset, since tools such as time -v
// rely on it.
func StartPeak(again bool) (stop func() int64) {
	if !again {
		garbage.sweep()
	}
	return startPeak(residentMemory)
}

func startPeak(read func() (now, mark int64)) (stop func() int64) {
	before, stale := read()
	return func() int64 {
		after, mark := read()
		if mark > stale {
			return mark
		}
		return max(before, after)
	}
}

// residentMemory returns the process's size now, and its high-water mark, which is 0 where there is none.
func residentMemory() (now, mark int64) {
	status := readTable(os.DirFS("/"), "proc/self/status")
	if kibibytes, known := status.number("VmRSS:"); known {
		mark, _ = status.number("VmHWM:")
		return kibibytes << 10, mark << 10
	}
	return readHeap().resident(), 0
}

// sweeper remembers when garbage was last handed back, and what was left.
type sweeper struct {
	mutex     sync.Mutex
	swept     time.Time
	sweptSize int64
}

var garbage sweeper

// sweep hands earlier work's garbage back to the system. Faulting the pages in again would slow a run of tiny
// trials, so it waits until the process has grown, or until data that was live at the last sweep may have died.
func (m *sweeper) sweep() {
	const tolerated, interval = 16 << 20, 250 * time.Millisecond
	m.mutex.Lock()
	defer m.mutex.Unlock()
	size := readHeap().resident()
	if size > m.sweptSize+tolerated || size > 2*tolerated && time.Since(m.swept) > interval {
		debug.FreeOSMemory()
		m.swept, m.sweptSize = time.Now(), readHeap().resident()
	}
}
