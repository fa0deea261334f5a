package yardstick

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/internal/testenv"
)

// sample is one measurement. bytes is a process's peak resident memory, where the entrant is a process.
type sample struct{ seconds, bytes float64 }

type entrant struct {
	name string
	run  func() sample
}

// race runs the entrants in turn, round after round, so that a machine whose speed drifts treats them alike. It
// reports each one's mean time, peak memory, and time over the first entrant's.
func race(b *testing.B, entrants ...entrant) {
	totals := make([]sample, len(entrants))
	for b.Loop() {
		for e, one := range entrants {
			s := one.run()
			totals[e] = sample{totals[e].seconds + s.seconds, max(totals[e].bytes, s.bytes)}
		}
	}
	b.ReportMetric(0, "ns/op")
	for e, total := range totals {
		name := entrants[e].name
		if b.ReportMetric(1e9*total.seconds/float64(b.N), name+"-ns/op"); e > 0 {
			b.ReportMetric(total.seconds/totals[0].seconds, name+"-ratio")
		}
		if total.bytes > 0 {
			b.ReportMetric(total.bytes, name+"-peak-B")
		}
	}
}

func timed(name string, run func()) entrant {
	return entrant{name, func() sample {
		start := time.Now()
		run()
		return sample{seconds: time.Since(start).Seconds()}
	}}
}

// scratch holds the binary and the generated graphs.
var scratch = sync.OnceValue(func() string { return testenv.Must(os.MkdirTemp("", "grouprr-yardstick")) })

func TestMain(m *testing.M) {
	m.Run()
	testenv.Must(0, os.RemoveAll(scratch()))
}

func process(b *testing.B, program string, args ...string) (output []byte, peakBytes float64) {
	// A child starts with its parent's peak memory as its own, so that peak is first brought down.
	debug.FreeOSMemory()
	testenv.Must(0, os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o200))
	command := exec.CommandContext(b.Context(), program, args...)
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=2")
	var notes strings.Builder
	command.Stderr = &notes
	output, err := command.Output()
	if err != nil {
		b.Fatalf("%s %v: %v\n%s", program, args, err, &notes)
	}
	return output, 1024 * float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
}

// made returns a file in the scratch folder, which the command makes the first time, given its path last.
func made(b *testing.B, name, program string, args ...string) string {
	path := filepath.Join(scratch(), name)
	if _, err := os.Stat(path); err != nil {
		process(b, program, append(args, path)...)
	}
	return path
}

func binary(b *testing.B) string {
	path := filepath.Join(scratch(), "grouprr")
	if _, err := os.Stat(path); err != nil {
		process(b, "go", "build", "-o", path, "github.com/grouprr/grouprr/cmd/grouprr")
	}
	return path
}

func generated(b *testing.B, name string, args ...string) string {
	return made(b, name, binary(b), append(append([]string{"gen"}, args...), "--seed=1", "-o")...)
}

// command is one trial through the command line, with two workers unless args say otherwise. Its time is publish
// plus count, and the wire too where that is measured; its memory includes reading the graph.
func command(b *testing.B, name, graph string, args ...string) entrant {
	program := binary(b)
	return entrant{name, func() sample {
		output, bytes := process(b, program, trialArgs(graph, args)...)
		var record bench.Record
		testenv.Must(0, json.Unmarshal(output, &record))
		return sample{record.Seconds.Total, bytes}
	}}
}

func trialArgs(graph string, args []string) []string {
	return append([]string{"run", graph, "--trials=1", "--seed=1", "--workers=2", "--no-exact", "--no-wire", "--format=jsonl"}, args...)
}

// peer returns the path of another program from the environment, or skips.
func peer(b *testing.B, variable string) string {
	path := os.Getenv(variable)
	if path == "" {
		b.Skipf("set %s to compare with that program", variable)
	}
	return path
}
