package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
)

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
