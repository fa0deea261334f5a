// Package hotspots tells from a CPU profile where the counting phase spends its time.
package hotspots

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/internal/units"
)

const (
	mostFunctions = 8
	// fewSamples is the number below which a share can be off by ten points: two standard errors, at a half.
	fewSamples = 100
)

// Counting adds up the counting phases of trials. The zero value is ready for use.
type Counting struct{ algorithms []*total }

type total struct {
	algorithm      string
	pairs, seconds float64
}

// Add takes in one trial.
func (c *Counting) Add(r bench.Record) {
	at := slices.IndexFunc(c.algorithms, func(t *total) bool { return t.algorithm == r.Algorithm.String() })
	if at < 0 {
		at = len(c.algorithms)
		c.algorithms = append(c.algorithms, &total{algorithm: r.Algorithm.String()})
	}
	if !r.Untimed {
		c.algorithms[at].pairs += float64(r.Pairs)
		c.algorithms[at].seconds += r.Seconds.Count
	}
}

// Describe returns each algorithm's speed and top functions. A Go profile holds the functions' names, so neither the
// source nor the Go tools are needed.
func (c *Counting) Describe(cpuProfile io.Reader) (string, error) {
	parsed, err := profile.Parse(cpuProfile)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, t := range c.algorithms {
		text.WriteString("\nCounting phase of " + t.algorithm)
		if t.seconds > 0 {
			fmt.Fprintf(&text, ": %s, %s million pairs per second",
				units.Seconds(t.seconds), units.Number(t.pairs/t.seconds/1e6))
		}
		text.WriteString("\n" + topFunctions(countingSamples(parsed, t.algorithm)))
	}
	return text.String(), nil
}

// typeArguments matches the brackets in a generic function's name.
var typeArguments = regexp.MustCompile(`\[.*\]`)

// countingSamples returns how many samples of an algorithm's counting phase fell in each function's own code.
func countingSamples(p *profile.Profile, algorithm string) map[string]int {
	samples := map[string]int{}
	for _, s := range p.Sample {
		wanted := slices.Contains(s.Label["phase"], "count") && slices.Contains(s.Label["algorithm"], algorithm)
		if !wanted {
			continue
		}
		name := "unknown"
		if len(s.Location) > 0 && len(s.Location[0].Line) > 0 {
			name = path.Base(typeArguments.ReplaceAllString(s.Location[0].Line[0].Function.Name, ""))
		}
		samples[name] += int(s.Value[0])
	}
	return samples
}

func topFunctions(samples map[string]int) string {
	all := 0
	for _, count := range samples {
		all += count
	}
	names := slices.SortedFunc(maps.Keys(samples), func(a, b string) int {
		return cmp.Or(samples[b]-samples[a], strings.Compare(a, b))
	})
	var text strings.Builder
	for _, name := range names[:min(len(names), mostFunctions)] {
		fmt.Fprintf(&text, "  %5.1f%%  %s\n", 100*float64(samples[name])/float64(all), name)
	}
	if all < fewSamples {
		fmt.Fprintf(&text, "  Only %s, too few to rank the functions; raise --trials or take a larger graph.\n",
			prose.Plural(all, "sample"))
	}
	return text.String()
}
