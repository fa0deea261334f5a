package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/sweep"
)

// absence is cells that failed, or were skipped, for one kind of reason.
type absence struct {
	status, cells, reason string
}

func (a absence) String() string { return a.status + ": " + a.cells + ": " + a.reason }

func (r *row) reason() string {
	return prose.Printable(strings.Join(strings.Fields(cmp.Or(r.failure, r.skipped)), " "))
}

func (r *row) status() string {
	switch {
	case r.failure != "":
		return "Failed"
	case r.skipped != "":
		return "Skipped"
	default:
		return ""
	}
}

// unrun counts the trials that are still to come.
func (s *section) unrun() (trials int) {
	for _, c := range s.cells {
		if c.status() == "" {
			trials += max(0, c.wanted-len(c.records))
		}
	}
	return trials
}

// absenceKind is equal for the cells that one line stands for.
type absenceKind struct {
	status, graph, subgraph string
	cause                   sweep.Cause
	algorithm               string
}

func (r *row) absenceKind() absenceKind {
	kind := absenceKind{status: r.status(), graph: r.graph, subgraph: string(r.Subgraph), cause: r.cause}
	if r.cause == "" {
		kind.algorithm = r.name
	}
	return kind
}

// absences gathers the cells of a graph that were skipped for one cause, and the other missing ones by algorithm.
func (s *section) absences() (absences []absence) {
	for _, same := range partition.By(where(s.cells, func(c *row) bool { return c.status() != "" }), (*row).absenceKind) {
		first := same[0]
		a := absence{first.status(), prose.List(distinct(same, nameOf), 30) + " on " + first.graph, first.reason()}
		var settings []string
		for _, d := range s.dimensions() {
			if values := distinct(same, d.words); s.varied[d] && d != byGraph && len(values) > 0 {
				settings = append(settings, prose.List(values, 3))
			}
		}
		if len(same) > 1 {
			settings = append(settings, prose.Plural(len(same), "cell"))
		}
		if len(settings) > 0 {
			a.cells += " (" + strings.Join(settings, "; ") + ")"
		}
		if len(distinct(same, (*row).reason)) > 1 {
			a.reason = fmt.Sprintf("for example, %s", a.reason)
		}
		absences = append(absences, a)
	}
	return absences
}

// missingTable lists every cell that failed or was skipped.
func (s *section) missingTable() *document.Table {
	table := &document.Table{
		Header: []string{"graph", "algorithm", "setting", "status", "reason"}, Labels: 3,
		Prose: []string{"status", "reason"},
	}
	for _, c := range s.cells {
		if c.status() != "" {
			table.Add(c.graph, c.name, s.variedWords(c, s.dimensions()[1:]...), strings.ToLower(c.status()), c.reason())
		}
	}
	table.DropIfEmpty("setting")
	return table
}
