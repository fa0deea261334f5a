package sysmem

import (
	"os"
	"runtime/debug"
	"sync"
	"time"
)

// StartPeak starts to measure the peak resident memory of the whole process, and stop returns it in bytes.
// Measurements may overlap. A pair of calls costs tens of microseconds, and a collection when one is due.
//
// On Linux the figure is the kernel's high-water mark, which StartPeak resets, for getrusage too. Where the
// reset is refused, it is that mark if it rose in between, and else the larger of the sizes at the two calls.
// Other systems give the larger of the Go runtime's two sizes, which is close because it returns memory slowly.
func StartPeak() (stop func() int64) { return peaks.start() }

var peaks = peakMeter{
	read:  residentMemory,
	reset: func() error { return os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) },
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

// peakMeter shares the process's one high-water mark among the measurements that are open.
type peakMeter struct {
	read  func() (now, mark int64)
	reset func() error

	mutex     sync.Mutex
	open      map[*int64]struct{} // each one's peak so far
	stale     int64               // a mark up to this may date from before they started
	swept     time.Time
	sweptSize int64
}

func (m *peakMeter) start() (stop func() int64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if len(m.open) == 0 {
		m.open = map[*int64]struct{}{}
		m.sweep()
	} else {
		m.observe()
	}
	refused := m.reset() != nil
	peak, mark := m.read()
	if m.stale = 0; refused {
		m.stale = mark
	}
	m.open[&peak] = struct{}{}
	return func() int64 {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.observe()
		delete(m.open, &peak)
		return peak
	}
}

func (m *peakMeter) observe() {
	size, mark := m.read()
	if mark > m.stale {
		size = max(size, mark)
	}
	for peak := range m.open {
		*peak = max(*peak, size)
	}
}

// sweep hands earlier work's garbage back to the system. Faulting the pages in again would slow a run of tiny
// trials, so it waits until the process has grown, or until data that was live at the last sweep may have died.
func (m *peakMeter) sweep() {
	const tolerated, interval = 16 << 20, 250 * time.Millisecond
	size := readHeap().resident()
	if size > m.sweptSize+tolerated || size > 2*tolerated && time.Since(m.swept) > interval {
		debug.FreeOSMemory()
		m.swept, m.sweptSize = time.Now(), readHeap().resident()
	}
}
