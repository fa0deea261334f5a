// Package sweep forwards to the stages, until the report reads through them.
package sweep

import (
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
)

// See packages results and store.
type (
	Cause = results.Cause
	Steps = store.Steps
)

// See package results.
const (
	Unfit    = results.Unfit
	TooLarge = results.TooLarge
)

// HasResults is store.HasResults.
var HasResults = store.HasResults

// Results is a folder with all its trials in memory.
type Results struct {
	*store.Folder
	entries []Entry
}

// Entry is a cell with its trials.
type Entry struct {
	store.Entry
	Trials []axes.Trial
}

// Load reads a folder.
func Load(dir string) (*Results, error) {
	folder, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	if _, err := schedule.Upgrade(folder); err != nil {
		return nil, err
	}
	r := &Results{Folder: folder}
	for _, e := range folder.Entries() {
		entry := Entry{Entry: e}
		for t, err := range folder.Trials(e.Index) {
			if err != nil {
				return nil, err
			}
			entry.Trials = append(entry.Trials, t)
		}
		r.entries = append(r.entries, entry)
	}
	return r, nil
}

// Title returns the spec's title, which may be empty.
func (r *Results) Title() string { return r.Spec.Title }

// Entries returns one entry for each cell.
func (r *Results) Entries() []Entry { return r.entries }

// OverBudget is the factor by which a measured download may exceed a budget, as run allows before it warns.
const OverBudget = 1.1

// Budgets returns the limits of a problem's contests, in rising order: no download, each budget that was asked for, and
// no limit. If none was asked for, powers of ten that admit the measured downloads stand in.
func Budgets(asked, downloads []float64) []float64 {
	budgets := slices.DeleteFunc(slices.Clone(asked), func(budget float64) bool { return budget == 0 })
	if len(budgets) == 0 {
		for _, download := range downloads {
			budgets = append(budgets, math.Pow(10, math.Ceil(math.Log10(download/OverBudget))))
		}
	}
	budgets = append(budgets, 0, math.Inf(1))
	slices.Sort(budgets)
	return slices.Compact(budgets)
}

// Within reports whether a download meets a budget. One that was not measured meets only that of no limit.
func Within(download *float64, budget float64) bool {
	return math.IsInf(budget, 1) || download != nil && *download <= OverBudget*budget
}
