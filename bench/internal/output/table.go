// Package output writes results for people and for programs.
package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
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

// Printable returns text with its control characters spelt out, so that it stays on one line and cannot
// steer a terminal.
func Printable(text string) string {
	var clean strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			clean.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			clean.WriteRune(r)
		}
	}
	return clean.String()
}

// Cell is a named value in a CSV row.
type Cell struct{ Name, Value string }

// Text returns a cell of text. A spreadsheet would run text that starts like a formula, so an apostrophe goes
// before it.
func Text(name, value string) Cell {
	value = Printable(value)
	if start := strings.TrimSpace(value); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		value = "'" + value
	}
	return Cell{name, value}
}

// Number returns a cell with all the digits of a value.
func Number[T int | int64 | uint64 | float64](name string, value T) Cell {
	return Cell{name, fmt.Sprint(value)}
}

// Known blanks the values of cells, unless known is true.
func Known(known bool, cells ...Cell) []Cell {
	for c := 0; !known && c < len(cells); c++ {
		cells[c].Value = ""
	}
	return cells
}

// CSV writes rows of cells, with their names above the first.
type CSV struct {
	writer  *csv.Writer
	started bool
}

// NewCSV returns a CSV that writes to w.
func NewCSV(w io.Writer) *CSV { return &CSV{writer: csv.NewWriter(w)} }

// Write writes and flushes one row.
func (c *CSV) Write(cells []Cell) error {
	rows := [][]string{nil, nil}
	for _, cell := range cells {
		rows[0], rows[1] = append(rows[0], cell.Name), append(rows[1], cell.Value)
	}
	if c.started {
		rows = rows[1:]
	}
	c.started = true
	return c.writer.WriteAll(rows)
}
