package render

import (
	"math"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// AnyWidth is a width at which no line is broken.
const AnyWidth = math.MaxInt32

// Table returns the table in aligned columns, in lines of at most width. Where that is too narrow, it becomes several
// tables that each repeat the labels, the second starting no later than a column named in fold.
func Table(t *document.Table, width int, fold ...string) string {
	var parts []string
	for _, b := range Blocks(spelt(t, prose.Printable), width, fold) {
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
func spelt(t *document.Table, spell func(string) string) *document.Table {
	changed := &document.Table{Header: t.Header, Labels: t.Labels, Prose: t.Prose}
	for _, row := range t.Rows {
		cells := make([]string, len(t.Header))
		for c, cell := range row {
			cells[c] = spell(cell)
		}
		changed.Add(cells...)
	}
	return changed
}
