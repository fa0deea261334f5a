package store

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
)

// Entry is a cell with what has come of it, as a report sees it.
type Entry struct {
	Index   int
	Graph   Graph
	Setting axes.Trial // what the spec asked for, filled even with no trial
	Label   string
	// Wanted is how many trials the spec asks for, as far as is known. Stored is how many of those there are.
	Wanted, Stored int
	// Failure is why trials are missing, if the cell failed. Skipped is why it was not tried.
	Failure, Skipped string
	Cause            results.Cause // of Skipped
	Imprecise        bool          // it has all the trials that it may have, and they do not reach the precision
}

// Entries returns one entry for each cell, in the spec's order.
func (f *Folder) Entries() (entries []Entry) {
	for at, cell := range f.Cells {
		id, quota := f.Identity(at), f.quota(at)
		e := Entry{
			Index: at, Graph: f.Graphs[cell.Graph], Setting: f.withAudit(f.Asked(at)), Label: cell.Label,
			Wanted: quota.Len(), Stored: f.Stored(id, quota), Skipped: cell.Skipped, Cause: cell.Cause,
		}
		halt, _ := f.Halted(id)
		switch {
		case e.Stored == e.Wanted:
			e.Imprecise = quota.Imprecise
		case halt.Outcome == Skipped:
			e.Skipped, e.Cause = halt.Reason, results.TooLarge
		default:
			e.Failure = halt.Reason
		}
		entries = append(entries, e)
	}
	return entries
}

// Trials yields the trials that count for a cell, in the order of their numbers. An error ends them.
func (f *Folder) Trials(cell int) iter.Seq2[axes.Trial, error] {
	return func(yield func(axes.Trial, error) bool) {
		id, quota := f.Identity(cell), f.quota(cell)
		places := f.index[id]
		first := places[:f.Count(id, 0, quota.Trials)]
		fresh := places[f.Count(id, 0, FirstFresh):f.Count(id, 0, FirstFresh+quota.Fresh)]
		for t, err := range f.read(slices.Concat(first, fresh)) {
			if !yield(f.withAudit(f.Place(cell, t)), err) {
				return
			}
		}
	}
}

// withAudit gives a trial the folder's verdict on it, which may be newer than the trial. A violation that the trial
// has recorded stands, since its file may be lost.
func (f *Folder) withAudit(t axes.Trial) axes.Trial {
	if t.Audit.Verdict != axes.Violated {
		t.Audit = cmp.Or(f.Audit(Audited(*t.Setting, t.Values)), t.Audit)
	}
	return t
}

// Notes returns sentences on the folder for its report.
func (f *Folder) Notes() []string {
	notes := slices.Clone(f.Remarks)
	if f.Spec.Warmup > 0 {
		notes = append(notes, fmt.Sprintf("Each cell began with %s, which no figure includes",
			prose.Plural(f.Spec.Warmup, "warm-up trial")))
	}
	switch {
	case f.Spec.Race:
		notes = append(notes, "This was a race, so a cell that was clearly beaten has few trials. "+
			"A winner's error is from fresh trials, which had no part in choosing it")
	case f.Spec.Adapts():
		notes = append(notes, fmt.Sprintf("Each cell ran until its error's standard error was %g of it, or for %s",
			f.Spec.Precision, prose.Plural(f.Spec.MaxTrials, "trial")))
	}
	notes = slices.Concat(notes, f.Unused(), f.Damage())
	for at := range notes {
		notes[at] += "."
	}
	return notes
}

// Unused returns notes on the sound trials that do not count: those that the spec does not ask for, and those of code
// that has changed.
func (f *Folder) Unused() (notes []string) {
	used, present := map[Identity]int{}, map[engine.Algorithm]axes.Setting{}
	for at, cell := range f.Cells {
		id := f.Identity(at)
		used[id] = max(used[id], f.Stored(id, f.quota(at)))
		present[cell.Algorithm] = cell.Setting
	}
	unused, changed := 0, map[string]bool{}
	for id, places := range f.index {
		unused += len(places) - used[id]
		now, listed := present[id.Setting.Algorithm]
		if listed && len(places) > 0 && (now.Program != id.Setting.Program || now.Code != id.Setting.Code) {
			changed[id.Setting.Algorithm.String()] = true
		}
	}
	if unused > 0 {
		notes = append(notes, fmt.Sprintf("The folder also keeps %s that the present spec does not ask for",
			prose.Plural(unused, "trial")))
	}
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		notes = append(notes, fmt.Sprintf("The command or the code of %s has changed, "+
			"so its earlier trials are not mixed in", name))
	}
	return notes
}
