// Package progress shows how far long work has come, and the time left.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	steps    = 10000
	quiet    = 400 * time.Millisecond // quicker work shows no bar
	logEvery = 10 * time.Second
)

// Meter follows one piece of work. On a terminal it draws a bar; elsewhere it is silent, unless Log was
// called. It is safe for concurrent use.
type Meter struct {
	mutex       sync.Mutex
	out         io.Writer
	terminal    bool
	log         bool
	label       string
	done, total float64
	start, last time.Time
	bar         *progressbar.ProgressBar
}

// New starts a meter for work of the given total size, in any unit; 0 if it is not known.
func New(out io.Writer, label string, total float64) *Meter {
	file, isFile := out.(*os.File)
	now := time.Now()
	return &Meter{out: out, terminal: isFile && term.IsTerminal(int(file.Fd())), label: label, total: total, start: now, last: now}
}

// Log makes the meter write a line now and then where there is no terminal, as in a batch job.
func (m *Meter) Log() *Meter {
	m.log = true
	return m
}

// Label changes what the meter says is being done.
func (m *Meter) Label(label string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.label = label
}

// Add records finished work.
func (m *Meter) Add(work float64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += work
	switch since := time.Since(m.last); {
	case m.terminal && (since > quiet || m.bar != nil && since > quiet/4):
		m.draw()
	case m.log && since > logEvery:
		m.last = time.Now()
		_, _ = fmt.Fprintf(m.out, "%s: %.0f%%%s\n", m.label, 100*m.share(), m.left())
	}
}

func (m *Meter) share() float64 { return min(1, m.done/m.total) }

func (m *Meter) left() string {
	if m.total == 0 || m.done == 0 {
		return ""
	}
	seconds := min(1e9, time.Since(m.start).Seconds()*(1-m.share())/m.share())
	return fmt.Sprintf(", %v left", time.Duration(seconds+1)*time.Second)
}

func (m *Meter) draw() {
	if m.last = time.Now(); m.bar == nil {
		size := int64(steps + 1) // never reached, because a full bar stops drawing
		if m.total == 0 {
			size = -1
		}
		m.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	// A failure to draw is no reason to stop the work.
	if m.bar.Describe(m.label + m.left()); m.total == 0 {
		_ = m.bar.Add(1)
	} else {
		_ = m.bar.Set(int(steps * m.share()))
	}
}

// Clear removes the bar, so that something else can be printed. The next Add brings it back.
func (m *Meter) Clear() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.bar != nil {
		_, _ = io.WriteString(m.out, "\r\x1b[K") // the whole line, with any ^C that the terminal echoed
	}
}

// Write counts bytes as work.
func (m *Meter) Write(p []byte) (int, error) {
	m.Add(float64(len(p)))
	return len(p), nil
}
