// Package output writes results for people and for programs.
package output

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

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

// Text returns the table in aligned columns, however wide.
func (t *Table) Text() string { return t.Fit(math.MaxInt32) }

// Fit returns the table in aligned columns, in lines of at most width. Where that is too narrow, it becomes several
// tables that each repeat the labels, the second starting no later than a column named in fold.
func (t *Table) Fit(width int, fold ...string) string {
	var parts []string
	for _, b := range t.spelt(Printable).blocks(width, fold) {
		var text strings.Builder
		for _, row := range slices.Concat(b.header, slices.Concat(b.rows...)) {
			var line string
			for c, cell := range row {
				if padding := strings.Repeat(" ", max(0, b.widths[c]-uniseg.StringWidth(cell))); b.isText[c] {
					line += cell + padding + gap
				} else {
					line += padding + cell + gap
				}
			}
			text.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		parts = append(parts, text.String())
	}
	return strings.Join(parts, "\n")
}

// spelt returns a copy with every cell changed by spell, and with short rows filled up.
func (t *Table) spelt(spell func(string) string) *Table {
	changed := &Table{Header: t.Header, Labels: t.Labels, Prose: t.Prose}
	for _, row := range t.Rows {
		cells := make([]string, len(t.Header))
		for c, cell := range row {
			cells[c] = spell(cell)
		}
		changed.Add(cells...)
	}
	return changed
}

// Markdown returns the table with every cell escaped.
func (t *Table) Markdown() string {
	var text strings.Builder
	for r, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for _, cell := range row {
			text.WriteString("| " + Markdown(cell) + " ")
		}
		if text.WriteString("|\n"); r == 0 {
			for c := range row {
				text.WriteString(map[bool]string{true: "|---", false: "|--:"}[t.IsText(c)])
			}
			text.WriteString("|\n")
		}
	}
	return text.String()
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

// Markdown returns text that Markdown shows as it is.
func Markdown(text string) string { return markdownEscapes.Replace(Printable(text)) }
