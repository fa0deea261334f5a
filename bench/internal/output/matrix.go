package output

import (
	"fmt"
	"strings"
)

// Matrix is a compact table for a paper: one figure for each line and column, some in bold.
type Matrix struct {
	Columns  []string
	NoteName string   // of a line under the header, if there is one
	Notes    []string // by column
	Lines    []MatrixLine
}

// MatrixLine has a cell for each column.
type MatrixLine struct {
	Name  string
	Cells []MatrixCell
}

// MatrixCell is one figure.
type MatrixCell struct {
	Text string
	Bold bool
}

// LaTeX returns floats that need only booktabs. A matrix that is too wide or too long is continued in further ones.
func (m Matrix) LaTeX(caption, label string) (floats []string) {
	const mostColumns, mostLines, longestName = 7, 36, 24
	for from := 0; from < len(m.Columns); from += mostColumns {
		to := min(from+mostColumns, len(m.Columns))
		b := block{widths: []int{longestName}, isText: []bool{true}}
		for range to - from {
			b.widths, b.isText = append(b.widths, (latexPage-longestName)/mostColumns-len(gap)), append(b.isText, false)
		}
		spelt := func(name string, cells []string) (all []string) {
			for _, cell := range append([]string{name}, cells...) {
				all = append(all, SpellForLaTeX(cell))
			}
			return all
		}
		header := latexRows(b.lines(spelt("algorithm", m.Columns[from:to]), true))
		if m.Notes != nil {
			header += latexRows(b.lines(spelt(m.NoteName, m.Notes[from:to]), true))
		}
		for first := 0; first < len(m.Lines); first += mostLines {
			var body strings.Builder
			for _, line := range m.Lines[first:min(first+mostLines, len(m.Lines))] {
				body.WriteString(LaTeX(fmt.Sprintf("%.*s", longestName, SpellForLaTeX(line.Name))))
				for _, cell := range line.Cells[from:to] {
					body.WriteString(" & " + cell.latex())
				}
				body.WriteString(` \\` + "\n")
			}
			floats = append(floats, b.float(caption, label, len(floats), header, body.String()))
		}
	}
	return floats
}

func (c MatrixCell) latex() string {
	if c.Bold {
		return `\textbf{` + LaTeX(c.Text) + "}"
	}
	return LaTeX(c.Text)
}
