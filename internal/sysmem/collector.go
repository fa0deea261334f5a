package sysmem

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// OwnCollector ties the garbage collector's memory limit to the room, for a command that owns its process. From
// then on, a limit set with debug.SetMemoryLimit is the cap wherever none is given, and each measurement keeps the
// collector within the room, so that garbage cannot end work that fits. GOMEMLIMIT remains a hint, not a cap.
func OwnCollector() {
	collector.mutex.Lock()
	defer collector.mutex.Unlock()
	collector.owned, collector.hint = true, debug.SetMemoryLimit(-1)
	collector.last = collector.hint
}

var collector collectorLimit

type collectorLimit struct {
	mutex sync.Mutex
	owned bool
	hint  int64 // from GOMEMLIMIT
	last  int64 // the limit as this package left it
	given int64 // the last limit that the rest of the program set
}

// stated returns the cap that the program has given the collector, or 0.
func (c *collectorLimit) stated() int64 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.owned {
		c.notice(debug.SetMemoryLimit(-1))
	}
	return c.given
}

func (c *collectorLimit) confine(bytes int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.owned {
		bytes = min(bytes, c.hint)
		c.notice(debug.SetMemoryLimit(bytes))
		c.last = bytes
	}
}

func (c *collectorLimit) notice(limit int64) {
	if limit != c.last {
		c.given, c.last = limit, limit
	}
}

// worthCollecting is the least garbage for which a collection is forced. Left alone, the collector lets the heap double.
const worthCollecting = 8e6

// Collect frees garbage for new allocations to take its place, if there are about so many bytes of it or more.
func Collect(bytes float64) {
	if bytes >= worthCollecting {
		runtime.GC()
	}
}

// Release is Collect for when a large array comes next. That cannot use the holes, so they go back to the system.
func Release(bytes float64) {
	if bytes >= worthCollecting {
		debug.FreeOSMemory()
	}
}
