package report

import (
	"fmt"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/internal/units"
)

// This file says in words how a run's algorithms compare.

// runVerdict returns a sentence about the best private algorithm, with a clause on a line of its own for each other.
// If none is private, all are compared.
func runVerdict(rows []*row) []string {
	if !absoluteAxis.has(rows[0]) {
		return timeVerdict(rows)
	}
	if private := where(rows, (*row).Private); len(private) > 0 {
		rows = private
	}
	ranking := results.Rank(rows)
	best := ranking.Best()
	if best.Private() && !ranking.Won() {
		return []string{"No private error is below 1, so always answering zero would do as well."}
	}
	if len(rows) == 1 {
		return nil
	}
	lines := []string{fmt.Sprintf("%s has the lowest error. Compared with it,", best.name)}
	for _, r := range ranking.Entrants[1:] {
		clause := "is tied within the uncertainty"
		switch {
		case best.Len() == 1:
			clause = "cannot be told from it in one trial"
		case ranking.Beaten(r):
			clause = "has " + timesText(*absoluteAxis.of(r), *absoluteAxis.of(best)) + " the error"
		}
		if timeAxis.has(r) && timeAxis.has(best) {
			clause += ", and is " + speedText(timeAxis.of(r).Value/timeAxis.of(best).Value)
		}
		lines = append(lines, fmt.Sprintf("  %s %s", r.name, clause))
	}
	return lines
}

func timeVerdict(rows []*row) []string {
	rows = fastestFirst(where(rows, timeAxis.has))
	if len(rows) < 2 {
		return nil
	}
	lines := []string{fmt.Sprintf("%s is the fastest. Compared with it,", rows[0].name)}
	for _, r := range rows[1:] {
		times := timesText(*timeAxis.of(r), *timeAxis.of(rows[0]))
		lines = append(lines, fmt.Sprintf("  %s takes %s as long", r.name, times))
	}
	return lines
}

func speedText(slower float64) string {
	if slower < 1 {
		return units.Number(1/slower) + " times as fast"
	}
	return units.Number(slower) + " times as slow"
}

func timesText(m, base bench.Measure) string {
	if base.Value == 0 {
		return "more than"
	}
	return measureText(m.Over(base)) + " times"
}
