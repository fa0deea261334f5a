package main

import (
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// phases are the table's rows for each algorithm.
var phases = []struct {
	name    string
	seconds func(engine.Seconds) float64
}{
	{"total", func(s engine.Seconds) float64 { return s.Total }},
	{"publish", func(s engine.Seconds) float64 { return s.Publish }},
	{"count", func(s engine.Seconds) float64 { return s.Count }},
	{"wire", func(s engine.Seconds) float64 { return s.Wire }},
}

// confidence is high because a table has many rows, and at 95% one would often show a difference by chance.
const confidence = 0.99

// ratio is the time after a change over the time before it, with its interval.
type ratio struct{ value, low, high float64 }

// compare takes the geometric mean of the rounds' ratios, with Student's interval. It reports false for a phase that
// did not run.
func compare(base, changed []float64) (ratio, bool) {
	var logs []float64
	for round := range base {
		if base[round] <= 0 || changed[round] <= 0 {
			return ratio{}, false
		}
		logs = append(logs, math.Log(changed[round]/base[round]))
	}
	n := float64(len(logs))
	mean, deviation := stat.MeanStdDev(logs, nil)
	reach := distuv.StudentsT{Sigma: stat.StdErr(deviation, n), Nu: n - 1}.Quantile((1 + confidence) / 2)
	return ratio{math.Exp(mean), math.Exp(mean - reach), math.Exp(mean + reach)}, true
}

func (r ratio) verdict() string {
	switch {
	case r.high < 1:
		return "faster"
	case r.low > 1:
		return "slower"
	default:
		return "no difference shown"
	}
}

func writeTable(out io.Writer, base string, timings []timing) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	text := fmt.Sprintf("The estimates agree.\n\nalgorithm\tphase\t%s\tworking tree\tratio (%.0f%% interval)\n", base, 100*confidence)
	for _, one := range timings {
		for _, phase := range phases {
			var seconds [builds][]float64
			for b := range builds {
				for _, round := range one.rounds[b] {
					seconds[b] = append(seconds[b], phase.seconds(round))
				}
			}
			r, ran := compare(seconds[before], seconds[after])
			if !ran {
				continue
			}
			text += fmt.Sprintf("%s\t%s\t%s\t%s\t%.2f (%.2f–%.2f)  %s\n", one.algorithm, phase.name,
				units.Seconds(stat.GeometricMean(seconds[before], nil)), units.Seconds(stat.GeometricMean(seconds[after], nil)),
				r.value, r.low, r.high, r.verdict())
		}
	}
	if _, err := io.WriteString(table, text); err != nil {
		return err
	}
	return table.Flush()
}
