package yardstick

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/internal/testenv"
)

// BenchmarkPython sets a trial of the Python example beside the time that its interpreters spend in the author's own
// functions, and times its audit.
func BenchmarkPython(b *testing.B) {
	const trials = 5 // which share the start of the interpreters
	peer(b, bridge.PythonVariable)
	root, program := testenv.Root(b), binary(b)
	examples := filepath.Join(root, "examples", "python")
	b.Setenv("PYTHONPATH", filepath.Join(root, "bench", "python")+string(os.PathListSeparator)+examples)
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			log := filepath.Join(b.TempDir(), "seconds")
			b.Setenv("AUTHOR_SECONDS", log)
			args := []string{"--protocol=author_time.py", "-asome-rows", fmt.Sprint("--workers=", workers), fmt.Sprint("--trials=", trials)}
			trial := entrant{"trial", func() (s sample) {
				testenv.Must(0, os.WriteFile(log, nil, 0o666))
				output, _ := process(b, program, trialArgs(testenv.Graph(b, "facebook_combined.txt"), args)...)
				for line := range bytes.Lines(output) {
					var record bench.Record
					testenv.Must(0, json.Unmarshal(line, &record))
					s.seconds += record.Seconds.Total / trials
				}
				return s
			}}
			author := entrant{"author", func() (s sample) {
				for _, seconds := range strings.Fields(string(testenv.Must(os.ReadFile(log)))) {
					s.seconds += testenv.Must(strconv.ParseFloat(seconds, 64)) / trials
				}
				return s
			}}
			race(b, trial, author)
		})
	}
	b.Run("audit", func(b *testing.B) {
		file := filepath.Join(examples, "some_rows.py")
		race(b, timed("audit", func() { process(b, program, "audit", "--protocol", file, "-asome-rows", "--seed=1") }))
	})
}
