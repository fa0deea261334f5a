package render

import (
	"encoding/csv"
	"io"

	"github.com/grouprr/grouprr/bench/internal/document"
)

// CSV writes rows of cells, with their names above the first.
type CSV struct {
	writer  *csv.Writer
	started bool
}

// NewCSV returns a CSV that writes to w.
func NewCSV(w io.Writer) *CSV { return &CSV{writer: csv.NewWriter(w)} }

// Write writes and flushes one row.
func (c *CSV) Write(cells []document.Field) error {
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
