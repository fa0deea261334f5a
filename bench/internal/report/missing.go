package report

import (
	"cmp"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
)

// This file accounts for the cells that failed, were skipped, or have yet to run.

func (r *row) status() string {
	switch {
	case r.Failure != "":
		return "Failed"
	case r.Skipped != "":
		return "Skipped"
	default:
		return ""
	}
}

func isAbsent(r *row) bool { return r.status() != "" }

func (r *row) reason() string {
	return prose.Printable(strings.Join(strings.Fields(cmp.Or(r.Failure, r.Skipped)), " "))
}

// unrunTrials counts the trials that are still to come.
func unrunTrials(cells []*row) (trials int) {
	for _, c := range cells {
		if !isAbsent(c) {
			trials += max(0, c.Wanted-c.Len())
		}
	}
	return trials
}

// absenceKind is equal for the cells that one sentence stands for: those of a graph that were skipped for one cause,
// and otherwise those of one algorithm.
type absenceKind struct {
	status, graph, subgraph string
	cause                   results.Cause
	algorithm               string
}

func kindOfAbsence(r *row) absenceKind {
	kind := absenceKind{status: r.status(), graph: r.graph, subgraph: string(r.Subgraph), cause: r.Cause}
	if r.Cause == "" {
		kind.algorithm = r.name
	}
	return kind
}

// absences returns a sentence for each kind of absence. If that gathers several cells, a table lists them all.
func absences(g *grid) (lines []string, table *document.Table) {
	absent := where(g.cells, isAbsent)
	settings := without(g.dimensions, byGraph)
	for _, same := range partition.By(absent, kindOfAbsence) {
		var details []string
		for _, d := range settings {
			if values := distinct(same, d.words); g.varied[d] && len(values) > 0 {
				details = append(details, prose.List(values, 3))
			}
		}
		if len(same) > 1 {
			details = append(details, prose.Plural(len(same), "cell"))
		}
		reason := same[0].reason()
		if len(distinct(same, (*row).reason)) > 1 {
			reason = "for example, " + reason
		}
		cells := prose.List(distinct(same, nameOf), 30) + " on " + same[0].graph
		lines = append(lines, same[0].status()+": "+cells+unlessEmpty(" (%s)", strings.Join(details, "; "))+": "+reason)
	}
	if len(absent) == len(lines) {
		return lines, nil
	}
	table = &document.Table{
		Header: []string{"graph", "algorithm", "setting", "status", "reason"}, Labels: 3,
		Prose: []string{"status", "reason"},
	}
	for _, c := range absent {
		table.Add(c.graph, c.name, variedWords(g, c, settings), strings.ToLower(c.status()), c.reason())
	}
	table.DropIfEmpty("setting")
	return lines, table
}
