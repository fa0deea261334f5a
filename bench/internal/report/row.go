package report

import (
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/engine/protocol"
)

// row is one setting of one algorithm, with its trials.
type row struct {
	axes.Trial // the first trial that gives its times, or without one the settings that were asked for
	trials     []axes.Trial
	records    []bench.Record // of the trials
	timed      int            // how many of them its times and memory come from
	stats      bench.Summary
	fresh      int             // how many of them ran after it had won a race; they alone give its expected error
	standing   accuracy.RMSE   // the absolute error of the others, by which it is ranked
	values     protocol.Values // of the parameters

	source string // the folder or the file
	// What only a sweep's folder knows.
	cell, wanted     int
	failure, skipped string
	cause            sweep.Cause // of skipped
	imprecise        bool        // its trials ran out before its precision was reached
	withdrawn        bool        // from a race, which went on without it

	name, graph string // as they are shown
	renamed     bool
	named       bool                  // by the user, in an option
	repeat      bool                  // another source has the same trials, and stands for this row in plots
	pinned      map[*dimension]string // see section.pin
}

func (r *row) add(t axes.Trial) {
	if len(r.trials) == 0 {
		r.Trial = t
	}
	r.trials = append(r.trials, t)
	r.records = append(r.records, t.Record)
}

// summarize works out all but the times.
func (r *row) summarize() {
	r.stats, r.values = bench.Summarize(r.records), r.Settings()
	if r.stats.Absolute == nil {
		return
	}
	var heats []accuracy.Draw
	var fresh []bench.Record
	for _, t := range r.trials {
		if t.Fresh {
			fresh = append(fresh, t.Record)
		} else {
			heats = append(heats, accuracy.NewDraw(t.Result, *r.Truth()))
		}
	}
	r.standing, r.fresh = accuracy.Of(heats), len(fresh)
	if len(fresh) == 0 {
		return
	}
	published := bench.Summarize(fresh)
	r.stats.Absolute.Expected = published.Absolute.Expected
	if r.stats.Relative != nil {
		r.stats.Relative.Expected = published.Relative.Expected
	}
	if len(heats) == 0 {
		e := published.Absolute.Expected
		r.standing = accuracy.RMSE{Value: e.Value, StdErr: e.StdErr, Low: e.Low, High: e.High}
	}
}

func nameOf(r *row) string  { return r.name }
func graphOf(r *row) string { return r.graph }

// distinct returns the keys of items, each once and without the zero value, in the order in which they first occur.
func distinct[T any, K comparable](items []T, key func(T) K) (keys []K) {
	var zero K
	for _, group := range partition.By(items, key) {
		if k := key(group[0]); k != zero {
			keys = append(keys, k)
		}
	}
	return keys
}

// where returns the rows that pass a test.
func where(rows []*row, test func(*row) bool) []*row {
	return slices.DeleteFunc(slices.Clone(rows), func(r *row) bool { return !test(r) })
}
