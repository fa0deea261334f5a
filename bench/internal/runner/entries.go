package runner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
)

// Entry is a cell with what has come of it, as a report sees it.
type Entry struct {
	Index   int
	Graph   GraphInfo
	Setting axes.Trial // what the spec asked for, filled even with no trial
	Label   string
	Trials  []axes.Trial // in the order of their numbers
	Wanted  int          // how many trials the spec asks for, as far as is known
	// Failure is why trials are missing, if the cell failed. Skipped is why it was not tried.
	Failure, Skipped string
	Cause            Cause // of Skipped
	Imprecise        bool  // it has all the trials that it may have, and they do not reach the precision
}

// Title returns the spec's title, which may be empty.
func (r *Results) Title() string { return r.Spec.Title }

// Notes returns sentences on the folder, such as its damaged lines.
func (r *Results) Notes() []string {
	notes := slices.Clone(r.Remarks)
	if r.Spec.Warmup > 0 {
		notes = append(notes, fmt.Sprintf("Each cell began with %s, which no figure includes",
			output.Plural(r.Spec.Warmup, "warm-up trial")))
	}
	switch {
	case r.Spec.Race:
		notes = append(notes, "This was a race, so a cell that was clearly beaten has few trials. "+
			"A winner's error is from fresh trials, which had no part in choosing it")
	case r.Spec.Adapts():
		notes = append(notes, fmt.Sprintf("Each cell ran until its error's standard error was %g of it, or for %s",
			r.Spec.Precision, output.Plural(r.Spec.MaxTrials, "trial")))
	}
	notes = slices.Concat(notes, r.unused(&r.Manifest), r.damaged)
	for at := range notes {
		notes[at] += "."
	}
	return notes
}

// unused says how many stored trials the manifest has no place for, and which outside algorithms have changed.
func (r *Results) unused(m *Manifest) (notes []string) {
	wanted, present := map[identity]quota{}, map[engine.Algorithm]axes.Setting{}
	for at, q := range r.quotas(m) {
		wanted[m.identity(at)] = q
		present[m.Cells[at].Algorithm] = m.Cells[at].Setting
	}
	count, changed := 0, map[string]bool{}
	for id, trials := range r.trials {
		for number := range trials {
			if !wanted[id].has(number) {
				count++
			}
		}
		now, listed := present[id.Setting.Algorithm]
		if listed && (now.Program != id.Setting.Program || now.Code != id.Setting.Code) {
			changed[id.Setting.Algorithm.String()] = true
		}
	}
	if count > 0 {
		notes = append(notes, fmt.Sprintf("The folder also keeps %s that the present spec does not ask for",
			output.Plural(count, "trial")))
	}
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		notes = append(notes, fmt.Sprintf("The command or the code of %s has changed, "+
			"so its earlier trials are not mixed in", name))
	}
	return notes
}

func (r *Results) imprecise(e Entry, q quota) bool {
	judged := q.trials
	if r.Spec.Race {
		judged = q.fresh
	}
	if !r.Spec.Adapts() || judged == 0 || len(e.Trials) < e.Wanted {
		return false
	}
	var draws []accuracy.Draw
	for _, t := range e.Trials[len(e.Trials)-judged:] {
		draws = append(draws, accuracy.NewDraw(t.Result, *cmp.Or(t.Truth(), new(float64))))
	}
	return !accuracy.Goal{Precision: r.Spec.Precision}.Met(accuracy.Of(draws))
}

// Entries returns one entry for each cell, in the spec's order.
func (r *Results) Entries() (entries []Entry) {
	verdicts, quotas := r.verdictsByDigest(), r.quotas(&r.Manifest)
	for at, cell := range r.Cells {
		g, trials := r.Graphs[cell.Graph], r.trials[r.identity(at)]
		e := Entry{
			Index: at, Graph: g, Setting: r.withAudit(cell.trial(g)), Label: cell.Label,
			Wanted: quotas[at].trials + quotas[at].fresh, Skipped: cell.Skipped, Cause: cell.Cause,
		}
		for _, number := range slices.Sorted(maps.Keys(trials)) {
			if quotas[at].has(number) {
				e.Trials = append(e.Trials, r.withAudit(cell.place(trials[number], g)))
			}
		}
		e.Imprecise = r.imprecise(e, quotas[at])
		v := verdicts[r.identity(at).digest()]
		switch {
		case len(e.Trials) >= e.Wanted:
		case v.outcome == skipped:
			e.Skipped, e.Cause = v.reason, TooLarge
		default:
			e.Failure = v.reason
		}
		entries = append(entries, e)
	}
	return entries
}
