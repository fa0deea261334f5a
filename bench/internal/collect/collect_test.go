package collect

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

func TestReadingKeepsLittleOfATrialAndCanGiveAllAgain(t *testing.T) {
	const trials, mostBytes = 5000, 250 // a whole trial takes about 700
	var lines strings.Builder
	for number := range trials {
		fmt.Fprintf(&lines, `{"schema":1,"algorithm":"a%d","trial":%d,"estimate":%[2]d}`+"\n", number%2, number)
	}
	heap := func() int64 {
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		return int64(memory.HeapAlloc)
	}
	before := heap()
	in := testenv.Must(Read(Options{Stdin: strings.NewReader(lines.String()), Replay: true}, "-"))
	defer in.Close()
	if each := (heap() - before) / trials; each > mostBytes {
		t.Errorf("a trial takes %d bytes", each)
	}
	next := 1
	for trial, err := range in.Trials(in.Sets[0].Cells[1]) {
		if err != nil || trial.Estimate != float64(next) {
			t.Fatalf("got the estimate %g and %v, want %d", trial.Estimate, err, next)
		}
		next += 2
	}
	if next != trials+1 {
		t.Errorf("the trials ended before number %d", next)
	}
}
