package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// This file says in words how a run's algorithms compare.

func (run algorithmRun) rmse() accuracy.RMSE {
	var draws []accuracy.Draw
	for _, r := range run.records {
		draws = append(draws, accuracy.NewDraw(r.Result, *r.Truth()))
	}
	return accuracy.Of(draws)
}

// comparison returns a sentence about the best private algorithm, with a clause on a line of its own for each other.
func comparison(runs []algorithmRun) []string {
	if runs[0].summary.Absolute == nil {
		return timeComparison(runs)
	}
	private := slices.DeleteFunc(slices.Clone(runs), func(run algorithmRun) bool {
		return run.Guarantee == engine.NotPrivate
	})
	if len(private) == 0 {
		private = slices.Clone(runs)
	}
	slices.SortStableFunc(private, func(a, b algorithmRun) int {
		return cmp.Compare(a.summary.Absolute.Expected.Value, b.summary.Absolute.Expected.Value)
	})
	best := private[0]
	if relative := best.summary.Relative; relative != nil && relative.Expected.Value >= 1 && best.Guarantee != engine.NotPrivate {
		return []string{"No private error is below 1, so always answering zero would do as well."}
	}
	if len(private) == 1 {
		return nil
	}
	lines := []string{fmt.Sprintf("%s has the lowest error. Compared with it,", best.Algorithm)}
	for _, run := range private[1:] {
		clause := "is tied within the uncertainty"
		switch {
		case best.summary.Trials == 1:
			clause = "cannot be told from it in one trial"
		case best.rmse().Beats(run.rmse()):
			clause = "has " + times(run.summary.Absolute.Expected.Measure, best.summary.Absolute.Expected.Measure) + " the error"
		}
		if run.summary.TrialSeconds.Value > 0 && best.summary.TrialSeconds.Value > 0 {
			clause += ", and is " + speed(run.summary.TrialSeconds.Value/best.summary.TrialSeconds.Value)
		}
		lines = append(lines, fmt.Sprintf("  %s %s", run.Algorithm, clause))
	}
	return lines
}

func timeComparison(runs []algorithmRun) []string {
	runs = slices.DeleteFunc(slices.Clone(runs), func(run algorithmRun) bool { return run.summary.TrialSeconds.Value == 0 })
	if len(runs) < 2 {
		return nil
	}
	slices.SortStableFunc(runs, func(a, b algorithmRun) int {
		return cmp.Compare(a.summary.TrialSeconds.Value, b.summary.TrialSeconds.Value)
	})
	lines := []string{fmt.Sprintf("%s is the fastest. Compared with it,", runs[0].Algorithm)}
	for _, run := range runs[1:] {
		lines = append(lines, fmt.Sprintf("  %s takes %s as long", run.Algorithm,
			times(run.summary.TrialSeconds, runs[0].summary.TrialSeconds)))
	}
	return lines
}

func speed(slower float64) string {
	if slower < 1 {
		return units.Number(1/slower) + " times as fast"
	}
	return units.Number(slower) + " times as slow"
}

func times(m, base bench.Measure) string {
	if base.Value == 0 {
		return "more than"
	}
	return Measure(m.Over(base)) + " times"
}
