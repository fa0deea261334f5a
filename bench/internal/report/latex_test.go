package report

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/internal/testenv"
)

const paper = `\documentclass[twocolumn]{article}
\usepackage{booktabs,graphicx}
\begin{document}
Our results follow.
\begin{figure}\includegraphics[width=\columnwidth]{FIGURE}\caption{The frontier.}\end{figure}
\input{summary}
The end.
\end{document}
`

func TestATwoColumnPaperCompiles(t *testing.T) {
	pdflatex := testenv.Program(t, "texlive-latex-recommended", "pdflatex")
	pdffonts, pdftotext := testenv.Program(t, "poppler-utils", "pdffonts"), testenv.Program(t, "poppler-utils", "pdftotext")
	t.Parallel()
	dir := t.TempDir()
	r := crowded(Options{Renames: []string{"an-algorithm-called-a=[*first]", "an-algorithm-called-b=*--!`“ß”"}}, 30)
	run := func(program string, args ...string) string {
		command := exec.CommandContext(t.Context(), program, args...)
		command.Dir = dir
		text, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, text)
		}
		return string(text)
	}
	var figure strings.Builder
	testenv.Must(0, r.Sections[0].Plots[0].Draw(chart.Column).PDF(&figure))
	write(t, dir, "FIGURE.pdf", figure.String())
	write(t, dir, "summary.tex", r.written(render.FormatLaTeX))
	write(t, dir, "paper.tex", paper)
	for _, file := range []string{"summary.tex", "paper.tex"} {
		log := run(pdflatex, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", file)
		if strings.Contains(log, "Overfull") || strings.Contains(log, "Float too large") {
			t.Errorf("%s does not fit its pages:\n%s", file, log)
		}
	}
	contains(t, run(pdftotext, "paper.pdf", "-"), "The end.", "RMSE / exact count", "ε = 1", "<script>alert(",
		"[U+4E2D]", "[*first]", "*--!", "an-algorithm-called-dx")
	fonts := strings.Split(strings.TrimSpace(run(pdffonts, "paper.pdf")), "\n")[2:]
	for _, font := range fonts {
		if fields := strings.Fields(font); fields[len(fields)-5] != "yes" || strings.Contains(font, "Type 3") {
			t.Errorf("not embedded as outlines: %s", font)
		}
	}
	contains(t, strings.ToLower(strings.Join(fonts, "\n")), "liberationsans")
}
