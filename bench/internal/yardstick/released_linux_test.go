package yardstick

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/testenv"
)

// BenchmarkAgainstReleased races this build against the released one, and fails if their estimates differ.
func BenchmarkAgainstReleased(b *testing.B) {
	shared := func(name string) func(*testing.B) string {
		return func(b *testing.B) string { return testenv.Graph(b, name) }
	}
	for _, graph := range []struct {
		name                 string
		path                 func(*testing.B) string
		trials, smoothTrials int
	}{
		{"social", func(b *testing.B) string { return generated(b, "released-social.csr", "social") }, 1, 1},
		{"facebook", shared("facebook_combined.txt"), 100, 20},
		{"wikivote", shared("Wiki-Vote.txt"), 100, 10},
		{"epinions", shared("soc-Epinions1.txt.gz"), 20, 1},
		{"huge", func(b *testing.B) string { // above 2²³ nodes
			return generated(b, "huge.csr", "social", "--nodes=9000000", "--edges=20000000")
		}, 1, 0},
	} {
		for _, a := range []struct {
			name   string
			trials int
			args   []string
		}{
			{"clip", graph.trials, []string{"-agrr-css-clip"}},
			{"cap", graph.trials, []string{"-agrr-css-cap"}},
			{"smooth", graph.smoothTrials, []string{"-agrr-css-smooth"}},
			{"arr", graph.trials, []string{"-aarr-one-clip"}},
			{"full", graph.trials, []string{"-agrr-full-clip", "--reduction=9"}},
		} {
			if a.trials > 0 {
				b.Run("graph="+graph.name+"/algorithm="+a.name, func(b *testing.B) {
					eachKernel(b, graph.path, append(a.args, fmt.Sprint("--trials=", a.trials)))
				})
			}
		}
	}
	b.Run("sweep", func(b *testing.B) {
		text := fmt.Sprintf("graphs = %q\n", testenv.Graph(b, "facebook_combined.txt"))
		sweeper := func(name, program, more string) entrant {
			spec := filepath.Join(b.TempDir(), "spec.toml")
			testenv.Must(0, os.WriteFile(spec, []byte(text+more), 0o666))
			return timed(name, func() { process(b, program, "sweep", spec, "--out", b.TempDir()) })
		}
		race(b, sweeper("released", peer(b, "GROUPRR_RELEASED"), "trials = 1000"), sweeper("current", binary(b), "trials = 1000"),
			sweeper("toPrecision", binary(b), "precision = 1e-9\nmax_trials = 1000"))
	})
	b.Run("read", func(b *testing.B) {
		released, current, graph := peer(b, "GROUPRR_RELEASED"), binary(b), social(b)
		reader := func(name, program string) entrant { // keeping two nodes leaves next to nothing to write
			return timed(name, func() { process(b, program, "convert", graph, "--nodes=2", "--seed=1") })
		}
		race(b, reader("released", released), reader("current", current))
	})
}

// eachKernel races the two builds in each vector form, and then the two portable builds.
func eachKernel(b *testing.B, graph func(*testing.B) string, args []string) {
	for _, form := range simd.Forms()[1:] {
		b.Run("kernel="+form.String(), func(b *testing.B) {
			raceBuilds(b, peer(b, "GROUPRR_RELEASED"), binary(b), form, graph(b), args)
		})
	}
	b.Run("kernel=purego", func(b *testing.B) {
		raceBuilds(b, peer(b, "GROUPRR_RELEASED_PUREGO"), built(b, "purego"), simd.Go, graph(b), args)
	})
}

func raceBuilds(b *testing.B, released, current string, form simd.Form, graph string, args []string) {
	var want []float64
	build := func(name, program string, extra ...string) entrant {
		return entrant{name, func() (s sample) {
			var output []byte
			output, s.bytes = process(b, program, append(trialArgs(graph, args), extra...)...)
			trials := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
			for trial, line := range trials {
				var record struct {
					Estimate float64
					Seconds  struct{ Total float64 }
				}
				testenv.Must(0, json.Unmarshal(line, &record))
				if trial == len(want) {
					want = append(want, record.Estimate)
				} else if math.Abs(record.Estimate-want[trial]) > 1e-9*math.Abs(want[trial]) {
					b.Fatalf("trial %d: %s estimates %v, but the release %v", trial, name, record.Estimate, want[trial])
				}
				s.seconds += record.Seconds.Total / float64(len(trials))
			}
			return s
		}}
	}
	kernel := "--kernel=" + form.String()
	race(b, build("released", released, kernel), build("current", current, kernel))
}
