package render

import (
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
)

// latex has every table, after the remarks as comments.
func latex(d *document.Document) string {
	var comments strings.Builder
	for _, s := range d.Sections {
		for _, remark := range remarks(s) {
			comments.WriteString("% " + spellForLaTeX(remark) + "\n")
		}
	}
	var parts []string
	for _, table := range latexTables(d) {
		parts = append(parts, table.parts...)
	}
	return comments.String() + latexFile(parts)
}

func latexTables(d *document.Document) (tables []floats) {
	for _, s := range d.Sections {
		for _, t := range s.Paper {
			tables = append(tables, tableFloats(t, t.Caption))
		}
		for _, m := range s.Matrices {
			tables = append(tables, matrixFloats(m))
		}
		for _, t := range s.Conclusions {
			tables = append(tables, conclusionFloats(t))
		}
	}
	return tables
}

// conclusionFloats names each problem once: in the caption, or in the first of its rows.
func conclusionFloats(conclusion *document.Table) floats {
	t, oneProblem := captioned(conclusion)
	if oneProblem {
		return tableFloats(t, t.Heading+": "+t.Caption)
	}
	for at := 1; at < len(t.Rows); at++ {
		if conclusion.Rows[at][0] == conclusion.Rows[at-1][0] {
			t.Rows[at][0] = ""
		}
	}
	return tableFloats(t, t.Heading)
}

// latexFile joins floats into a file that a paper can \input, and that also compiles by itself.
func latexFile(parts []string) string {
	const mostWaiting = 12 // LaTeX gives up when too many floats wait for a page
	var text strings.Builder
	text.WriteString(`% \input this file after \usepackage{booktabs}, or run pdflatex on it.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\grouprrend{}\else
\documentclass[twocolumn]{article}\usepackage{booktabs}\def\grouprrend{\end{document}}\begin{document}\null\fi
`)
	for at, part := range parts {
		if at > 0 && at%mostWaiting == 0 {
			text.WriteString("\n\\clearpage\n")
		}
		text.WriteString("\n" + part)
	}
	return text.String() + "\n\\grouprrend\n"
}
