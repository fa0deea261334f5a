// Package cpu tells how much processor time this process has had, and whether other work kept it waiting.
package cpu

import "time"

// Used returns the processor time of all the process's threads so far. It is 0 on a system that does not tell.
func Used() time.Duration { return used() }

const (
	// leastSpan is how much work it takes to judge. Within less, one other process that happens to wake looks like load.
	leastSpan = 250 * time.Millisecond
	// leastTrial is the shortest mean time that is judged. Waking an idle core counts as waiting, and is much of a tiny
	// trial.
	leastTrial = 10 * time.Millisecond
	// mostWaiting is the share of its time that work may wait for a core. Times are then at most a third too long.
	mostWaiting = 0.25
)

// Gauge tells whether the machine was too busy for the times of some trials to mean much.
//
// It goes by the time for which threads were ready to run but had no core. That is zero on an idle machine however many
// cores an algorithm uses, and Go never runs more threads than there are cores, however many workers it has. Linux
// counts this time. Elsewhere only a trial that got less than one core shows it.
type Gauge struct {
	read   func() reading
	before reading

	trials     int
	wall, used time.Duration // of the trials
	judged     time.Duration // what wall was at the last look
	waiting    float64       // the share at the last look
}

// reading is the process's totals. counted is false where the system does not count the waiting.
type reading struct {
	used, waited time.Duration
	counted      bool
}

// Start returns a gauge for trials that are about to run one after another.
func Start() *Gauge {
	return start(func() reading {
		total, counted := waited()
		return reading{Used(), total, counted}
	})
}

func start(read func() reading) *Gauge { return &Gauge{read: read, before: read()} }

// Add takes a finished trial's wall time and processor time. Asking the system takes a while, so it looks only now and
// then.
func (g *Gauge) Add(wall, used time.Duration) {
	g.trials++
	g.wall += wall
	g.used += used
	if g.wall-g.judged < leastSpan || g.wall < time.Duration(g.trials)*leastTrial || g.used == 0 {
		return
	}
	g.judged = g.wall
	now := g.read()
	ran, waited := now.used-g.before.used, now.waited-g.before.waited
	if !now.counted {
		ran, waited = g.used, g.wall-g.used
	}
	waited = max(0, waited)
	g.waiting = waited.Seconds() / (ran + waited).Seconds()
}

// Busy returns the share of their time for which the trials so far have waited for a core, and whether it is too much.
func (g *Gauge) Busy() (waiting float64, busy bool) { return g.waiting, g.waiting > mostWaiting }
