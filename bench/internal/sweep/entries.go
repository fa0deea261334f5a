package sweep

import (
	"cmp"

	"github.com/grouprr/grouprr/bench"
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

// Notes returns remarks on the folder, such as its damaged lines.
func (r *Results) Notes() []string { return r.Damaged }

// Entries returns one entry for each cell, in the spec's order.
func (r *Results) Entries() (entries []Entry) {
	cells := r.Spec.Cells()
	perGraph := len(cells) / max(1, len(r.Graphs))
	for _, cell := range cells {
		e := Entry{Index: cell.Index, Order: string(r.Spec.Order), Sampled: cell.Nodes != 0, Label: cell.String(), Wanted: r.Spec.Trials}
		if at := cell.Index / max(1, perGraph); at < len(r.Graphs) {
			e.Graph = r.Graphs[at]
		}
		e.Setting = bench.Record{
			Schema: bench.Schema, Graph: e.Graph.Name, Nodes: e.Graph.Nodes, Edges: e.Graph.Edges, Subgraph: cell.Subgraph,
			Algorithm: cell.Algorithm, Epsilon: cell.Epsilon, Split: r.Spec.Split, DownloadBudget: float64(cell.DownloadBudget),
			Codec: r.Spec.Codec, Seed: r.Spec.Seed, Workers: cell.Workers,
		}
		if cell.DownloadBudget == 0 {
			e.Setting.Reduction = cmp.Or(cell.Reduction, engine.DefaultReduction)
		}
		for trial := range e.Wanted {
			if stored, done := r.Trials[Task{cell.Index, trial}]; done {
				e.Trials = append(e.Trials, stored)
			}
		}
		if len(e.Trials) < e.Wanted {
			e.Failure = r.Failures[cell.Index]
		}
		entries = append(entries, e)
	}
	return entries
}
