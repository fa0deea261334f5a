// Package output writes results for people and for programs.
package output

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Table is rows of text under a header. Its first Labels columns are names, and the rest are figures.
type Table struct {
	Header []string
	Labels int
	Rows   [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// DropIfConstant removes a column that has one value in all rows.
func (t *Table) DropIfConstant(column int) {
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != t.Rows[0][column] }) {
		return
	}
	if t.Header = slices.Delete(t.Header, column, column+1); column < t.Labels {
		t.Labels--
	}
	for r, row := range t.Rows {
		t.Rows[r] = slices.Delete(row, column, column+1)
	}
}

// Text returns the table in aligned columns.
func (t *Table) Text() string {
	rows := slices.Concat([][]string{t.Header}, t.Rows)
	widths := make([]int, len(t.Header))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(Printable(cell)))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		var line string
		for c, cell := range row {
			cell = Printable(cell)
			if padding := strings.Repeat(" ", widths[c]-utf8.RuneCountInString(cell)); c < t.Labels {
				line += cell + padding + "  "
			} else {
				line += padding + cell + "  "
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

// Markdown returns the table with every cell escaped.
func (t *Table) Markdown() string {
	var text strings.Builder
	for r, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for _, cell := range row {
			text.WriteString("| " + Markdown(cell) + " ")
		}
		if text.WriteString("|\n"); r == 0 {
			text.WriteString(strings.Repeat("|---", t.Labels) + strings.Repeat("|--:", len(row)-t.Labels) + "|\n")
		}
	}
	return text.String()
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

// Markdown returns text that Markdown shows as it is.
func Markdown(text string) string { return markdownEscapes.Replace(Printable(text)) }
