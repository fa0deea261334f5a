// Package document holds what a report says, in no format: tables, records and plots.
package document

import (
	"cmp"
	"slices"
)

// Missing stands for a figure that was not measured or is not defined.
const Missing = "-"

// Table is rows of text under a header. Its first Labels columns are names, and the rest are figures, apart from
// those listed in Prose.
type Table struct {
	Header []string
	Labels int
	Prose  []string // by their headers
	Rows   [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// AddNamed appends a row whose cells are given by their headers. Any other is Missing.
func (t *Table) AddNamed(cells map[string]string) {
	row := make([]string, len(t.Header))
	for column, name := range t.Header {
		row[column] = cmp.Or(cells[name], Missing)
	}
	t.Add(row...)
}

// IsText reports whether a column holds words, which are set flush left.
func (t *Table) IsText(column int) bool {
	return column < t.Labels || slices.Contains(t.Prose, t.Header[column])
}

// Constant returns the value that all rows have in the named column, if there is such a column and such a value.
func (t *Table) Constant(name string) (value string, constant bool) {
	column := slices.Index(t.Header, name)
	if column < 0 || len(t.Rows) == 0 {
		return "", false
	}
	value = t.Rows[0][column]
	return value, !slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != value })
}

// Drop removes the named column, if it is there.
func (t *Table) Drop(name string) {
	column := slices.Index(t.Header, name)
	if column < 0 {
		return
	}
	if t.Header = slices.Delete(t.Header, column, column+1); column < t.Labels {
		t.Labels--
	}
	for r, row := range t.Rows {
		t.Rows[r] = slices.Delete(row, column, column+1)
	}
}

// DropIfConstant removes each of the named columns that has one value in all rows.
func (t *Table) DropIfConstant(names ...string) {
	for _, name := range names {
		if _, constant := t.Constant(name); constant {
			t.Drop(name)
		}
	}
}

// DropIfEmpty removes each of the named columns in which no row has anything to say.
func (t *Table) DropIfEmpty(names ...string) {
	for _, name := range names {
		if value, constant := t.Constant(name); len(t.Rows) == 0 || constant && (value == "" || value == Missing) {
			t.Drop(name)
		}
	}
}
