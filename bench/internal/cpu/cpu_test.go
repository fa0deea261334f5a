package cpu

import (
	"testing"
	"testing/fstest"
	"time"
)

func TestWorkUsesProcessorTime(t *testing.T) {
	before := Used()
	for range 1 << 26 { // far longer than the coarsest step
		if Used() > before {
			return
		}
	}
	t.Errorf("it stays at %v", before)
}

func TestOnlyWaitingForACoreMakesAMachineBusy(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		what               string
		trials             int
		wall, used, waited time.Duration // in each trial
		counted, busy      bool
	}{
		{what: "serial on an idle machine", trials: 2, wall: 500 * ms, used: 500 * ms, waited: ms, counted: true},
		{what: "parallel on an idle machine", trials: 2, wall: 500 * ms, used: 4000 * ms, waited: 90 * ms, counted: true},
		{what: "asleep", trials: 2, wall: 500 * ms, used: 10 * ms, counted: true},
		{what: "too little to judge", trials: 4, wall: 50 * ms, used: 10 * ms, waited: 40 * ms, counted: true},
		{what: "enough", trials: 5, wall: 50 * ms, used: 10 * ms, waited: 40 * ms, counted: true, busy: true},
		{what: "many tiny trials", trials: 1000, wall: 5 * ms, used: ms, waited: 4 * ms, counted: true},
		{what: "one core of two", trials: 1, wall: 500 * ms, used: 500 * ms, waited: 500 * ms, counted: true, busy: true},
		{what: "serial, with no counter", trials: 2, wall: 500 * ms, used: 490 * ms},
		{what: "parallel, with no counter", trials: 2, wall: 500 * ms, used: 900 * ms},
		{what: "half a core, with no counter", trials: 2, wall: 500 * ms, used: 250 * ms, busy: true},
		{what: "no processor time at all", trials: 2, wall: 500 * ms},
	} {
		total := reading{time.Hour, time.Hour, c.counted} // from before the trials
		g := start(func() reading { return total })
		for range c.trials {
			total.used += c.used
			total.waited += c.waited
			g.Add(c.wall, c.used)
		}
		if waiting, busy := g.Busy(); busy != c.busy {
			t.Errorf("%s: busy is %v, at a share of %v", c.what, busy, waiting)
		}
	}
}

func TestWaitingIsSummedOverThreads(t *testing.T) {
	threads := fstest.MapFS{"7/schedstat": {Data: []byte("900 20 3\n")}, "8/schedstat": {Data: []byte("50 400 1\n")}}
	if total, known := waitedIn(threads); total != 420 || !known {
		t.Errorf("got %v, %v", total, known)
	}
	if _, known := waitedIn(fstest.MapFS{"7/schedstat": {Data: []byte("0 0 0\n")}}); known {
		t.Error("a kernel that does not count is taken to have counted no waiting")
	}
}
