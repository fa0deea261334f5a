//go:build unix

package watch

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
)

var resumed struct {
	sync.Mutex
	signals chan os.Signal
	count   int
}

// resumptions returns a number that rises whenever the process has been continued after a stop.
func resumptions() int {
	resumed.Lock()
	defer resumed.Unlock()
	if resumed.signals == nil {
		resumed.signals = make(chan os.Signal, 1)
		signal.Notify(resumed.signals, syscall.SIGCONT)
	}
	// Stop returns only once a signal that is on its way has been delivered.
	flush := make(chan os.Signal, 1)
	signal.Notify(flush, syscall.SIGCONT)
	signal.Stop(flush)
	select {
	case <-resumed.signals:
		resumed.count++
	default:
	}
	return resumed.count
}
