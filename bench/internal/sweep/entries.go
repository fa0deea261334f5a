package sweep

import (
	"fmt"
	"maps"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
)

// Entry is a cell with what has come of it, as a report sees it.
type Entry struct {
	Index   int
	Graph   GraphInfo
	Order   string
	Sampled bool         // the spec asked for this number of nodes
	Setting bench.Record // the settings that the spec asked for, filled even with no trial
	Label   string
	Trials  []Stored // in the order of their numbers
	Wanted  int      // how many trials the spec asks for
	// Failure is why trials are missing, if the cell failed. Skipped is why it was not tried.
	Failure, Skipped string
}

// Title returns the spec's title, which may be empty.
func (r *Results) Title() string { return r.Spec.Title }

// Notes returns sentences on the folder, such as its damaged lines.
func (r *Results) Notes() []string {
	notes := slices.Clone(r.Remarks)
	if r.Spec.Warmup > 0 {
		notes = append(notes, fmt.Sprintf("Each cell began with %s, which no figure includes", output.Plural(r.Spec.Warmup, "warm-up trial")))
	}
	notes = slices.Concat(notes, r.unused(&r.Manifest), r.damaged)
	for at := range notes {
		notes[at] += "."
	}
	return notes
}

// unused says how many stored trials the manifest has no place for, and which programs have changed.
func (r *Results) unused(m *Manifest) (notes []string) {
	wanted, programs := map[identity]int{}, map[engine.Algorithm]string{}
	for at, cell := range m.Cells {
		wanted[m.identity(at)], programs[cell.Algorithm] = cell.Trials, cell.Program
	}
	count, changed := 0, map[string]bool{}
	for id, trials := range r.trials {
		for number := range trials {
			if number >= wanted[id] {
				count++
			}
		}
		if now := programs[id.Setting.Algorithm]; now != "" && now != id.Setting.Program {
			changed[id.Setting.Algorithm.String()] = true
		}
	}
	if count > 0 {
		notes = append(notes, fmt.Sprintf("The folder also keeps %s that the present spec does not ask for", output.Plural(count, "trial")))
	}
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		notes = append(notes, fmt.Sprintf("The command or the code of %s has changed, so its earlier trials are not mixed in", name))
	}
	return notes
}

// record returns the part of a trial's record that is known before it runs.
func (c Cell) record(g GraphInfo) bench.Record {
	r := bench.Record{
		Schema: bench.Schema, Graph: g.Name, Nodes: g.Nodes, Edges: g.Edges, Subgraph: c.Subgraph, Algorithm: c.Algorithm,
		Guarantee: c.Algorithm.Guarantee(), Epsilon: c.Epsilon, Protect: c.Protect, Split: c.Split, Reduction: c.Reduction,
		DownloadBudget: float64(c.DownloadBudget), Values: c.Values, Codec: c.Codec, Seed: c.Seed, Workers: c.Workers, Kernel: c.Kernel,
	}
	if r.Rows = c.Rows; c.Program != "" {
		r.Guarantee, r.SelfReported = engine.Claimed, true
	}
	return r
}

// Entries returns one entry for each cell, in the spec's order.
func (r *Results) Entries() (entries []Entry) {
	verdicts := r.verdictsByDigest()
	for at, cell := range r.Cells {
		g, trials := r.Graphs[cell.Graph], r.trials[r.identity(at)]
		e := Entry{
			Index: at, Graph: g, Order: string(cell.Order), Sampled: cell.Sampled, Setting: cell.record(g),
			Label: cell.Label, Wanted: cell.Trials, Skipped: cell.Skipped,
		}
		for _, number := range slices.Sorted(maps.Keys(trials)) {
			if stored := trials[number]; number < e.Wanted {
				stored.Graph = g.Name // the graph may have been renamed since
				e.Trials = append(e.Trials, stored)
			}
		}
		if v := verdicts[r.identity(at).digest()]; len(e.Trials) < e.Wanted && v.outcome == skipped {
			e.Skipped = v.reason
		} else if len(e.Trials) < e.Wanted {
			e.Failure = v.reason
		}
		entries = append(entries, e)
	}
	return entries
}
