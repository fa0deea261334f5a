package cpu

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"time"
)

// waited returns how long the process's threads have been ready to run without a core.
func waited() (total time.Duration, known bool) {
	if runtime.GOMAXPROCS(0) > runtime.NumCPU() { // its threads then wait for each other
		return 0, false
	}
	return waitedIn(os.DirFS("/proc/self/task"))
}

// waitedIn reads Linux's folder of a process's threads. A thread's schedstat has the nanoseconds that it ran, and those
// that it waited. A kernel that does not count them gives zeros.
func waitedIn(threads fs.FS) (total time.Duration, known bool) {
	names, _ := fs.Glob(threads, "*/schedstat") // the pattern is valid
	for _, name := range names {
		text, _ := fs.ReadFile(threads, name) // the thread may just have ended
		var ran, queued time.Duration
		if _, err := fmt.Sscan(string(text), &ran, &queued); err == nil && ran > 0 {
			total += queued
			known = true
		}
	}
	return total, known
}
