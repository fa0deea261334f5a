package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/render"
)

const unequalCaption = " The algorithms differ in edge ε, so their errors are not at equal privacy."

// latexTable is one table, in as many floats as it needs.
type latexTable struct {
	name   string
	floats []string
}

// latexTables has a table of results for each graph and subgraph, and then the sections' other tables.
func (r *Report) latexTables() (tables []latexTable) {
	taken := map[string]bool{}
	for _, s := range r.sections {
		add := func(wish, caption string, table *document.Table, fold ...string) {
			name := uniqueFileName(r.prefix(s)+wish, taken)
			tables = append(tables, latexTable{name, render.Floats(table, caption, name, fold...)})
		}
		for _, rows := range partition.By(s.rows, func(r *row) [2]string { return [2]string{r.graph, string(r.Subgraph)} }) {
			table, shared := s.compact(rows, mainColumns...)
			caption := fmt.Sprintf("%s. RMSE is relative to the exact count, with its 95%% interval. "+
				"Bytes are per user, and times per trial.", shared)
			if slices.ContainsFunc(rows, func(r *row) bool { return r.SelfReported }) {
				caption += " " + SelfReportedKey
			}
			if unequalPrivacy(rows) != "" {
				caption += unequalCaption
			}
			caption += fittedKey(rows)
			wish := "results-" + rows[0].Graph
			if s.varied[bySubgraph] {
				wish += "-" + string(rows[0].Subgraph)
			}
			add(wish, caption, table, "parameters")
		}
		for _, o := range s.overviews() {
			matrix, caption := s.errorMatrix(o)
			name := uniqueFileName(r.prefix(s)+"errors-"+o.file, taken)
			tables = append(tables, latexTable{name, render.MatrixFloats(matrix, caption, name)})
		}
		for _, e := range s.extras() {
			if e.name == winnersName && unequalPrivacy(s.rows) != "" {
				e.key += unequalCaption
			}
			if e.name == winnersName {
				e.key += fittedKey(s.rows)
			}
			caption := e.heading + ". " + e.key
			if title, constant := e.Constant("problem"); constant {
				e.Drop("problem")
				caption = e.heading + ": " + title + ". " + e.key
			} else {
				for at := len(e.Rows) - 1; at > 0; at-- { // a problem is named once
					if e.Rows[at][0] == e.Rows[at-1][0] {
						e.Rows[at][0] = ""
					}
				}
			}
			add(e.name, caption, e.Table, "tied with")
		}
	}
	return tables
}

// latex has every table, after the remarks as comments.
func (r *Report) latex() string {
	var comments strings.Builder
	for _, s := range r.sections {
		for _, remark := range s.remarks() {
			comments.WriteString("% " + render.SpellForLaTeX(remark) + "\n")
		}
	}
	var floats []string
	for _, table := range r.latexTables() {
		floats = append(floats, table.floats...)
	}
	return comments.String() + render.LaTeXFile(floats)
}
