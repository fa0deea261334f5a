package render

import (
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// MatrixFloats returns floats that need only booktabs. A matrix that is too wide or too long is continued in further ones.
func MatrixFloats(m document.Matrix, caption, label string) (floats []string) {
	const mostColumns, mostLines, longestName, narrowest = 7, 32, 30, 8
	for from := 0; from < len(m.Columns); from += mostColumns {
		to := min(from+mostColumns, len(m.Columns))
		b := block{widths: []int{0}, isText: []bool{true}}
		for _, name := range append([]string{m.NoteName, "algorithm"}, lineNames(m)...) {
			b.widths[0] = min(longestName, max(b.widths[0], len(SpellForLaTeX(name))))
		}
		for _, name := range m.Columns[from:to] {
			room := (latexPage-b.widths[0])/(to-from) - len(gap)
			b.widths, b.isText = append(b.widths, min(room, max(narrowest, len(SpellForLaTeX(name))))), append(b.isText, false)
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
				name := prose.BreakLines(SpellForLaTeX(line.Name), longestName)
				for _, start := range name[:len(name)-1] {
					body.WriteString(LaTeX(start) + ` \\` + "\n")
				}
				body.WriteString(LaTeX(name[len(name)-1]))
				for _, cell := range line.Cells[from:to] {
					body.WriteString(" & " + latexCell(cell))
				}
				body.WriteString(` \\` + "\n")
			}
			floats = append(floats, b.float(caption, label, len(floats), header, body.String()))
		}
	}
	return floats
}

func lineNames(m document.Matrix) (names []string) {
	for _, line := range m.Lines {
		names = append(names, line.Name)
	}
	return names
}

func latexCell(c document.MatrixCell) string {
	if c.Bold {
		return `\textbf{` + LaTeX(c.Text) + "}"
	}
	return LaTeX(c.Text)
}
