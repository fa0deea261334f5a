package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// What fits a two-column paper in a small font: characters across one column and across both, and lines down a page.
const (
	latexColumn = 54
	latexPage   = 116
	latexLines  = 48
)

// Floats returns the table as floats that need only the booktabs package. A narrow table takes one column of a paper
// and any other both; one that is too wide or too long for a page is continued in further floats.
func Floats(t *document.Table, caption, label string, fold ...string) (floats []string) {
	for _, b := range Blocks(spelt(t, SpellForLaTeX), latexPage, fold) {
		width := latexPage
		if b.width() <= latexColumn {
			width = latexColumn
		}
		for rows := b.rows; len(rows) > 0; {
			var lines [][]string
			room := latexLines
			if len(floats) == 0 { // the caption takes lines too
				room -= len(caption) / width
			}
			for len(rows) > 0 && (len(lines) == 0 || len(lines)+len(rows[0]) <= room) {
				lines, rows = append(lines, rows[0]...), rows[1:]
			}
			floats = append(floats, b.float(caption, label, len(floats), latexRows(b.header), latexRows(lines)))
		}
	}
	return floats
}

// float returns one part of a table, after so many earlier ones.
func (b block) float(caption, label string, earlier int, header, body string) string {
	environment, alignments := "table*", ""
	if b.width() <= latexColumn {
		environment = "table"
	}
	for _, isText := range b.isText {
		alignments += map[bool]string{true: "l", false: "r"}[isText]
	}
	heading := fmt.Sprintf(`\caption{%s}\label{tab:%s}`, LaTeX(caption), label)
	if earlier > 0 {
		heading = fmt.Sprintf(`\caption{Table~\ref{tab:%s}, continued.}\label{tab:%[1]s-%d}`, label, earlier+1)
	}
	return fmt.Sprintf(`\begin{%s}[tp]
\centering
%s
\smallskip\footnotesize\setlength{\tabcolsep}{4pt}
\begin{tabular}{@{}%s@{}}
\toprule
%s\midrule
%s\bottomrule
\end{tabular}
\end{%[1]s}
`, environment, heading, alignments, header, body)
}

func latexRows(lines [][]string) string {
	var text strings.Builder
	for _, cells := range lines {
		cells = slices.Clone(cells)
		for c, cell := range cells {
			cells[c] = LaTeX(cell)
		}
		text.WriteString(strings.Join(cells, " & ") + ` \\` + "\n")
	}
	return text.String()
}

// LaTeXFile joins floats into a file that a paper can \input, and that also compiles by itself.
func LaTeXFile(floats []string) string {
	const mostWaiting = 12 // LaTeX gives up when too many floats wait for a page
	text := `% \input this file after \usepackage{booktabs}, or run pdflatex on it.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\grouprrend{}\else
\documentclass[twocolumn]{article}\usepackage{booktabs}\def\grouprrend{\end{document}}\begin{document}\null\fi
`
	for at, float := range floats {
		if at > 0 && at%mostWaiting == 0 {
			text += "\n\\clearpage\n"
		}
		text += "\n" + float
	}
	return text + "\n\\grouprrend\n"
}

// latexSymbols uses only the fonts that every TeX has as outlines. Brackets and stars are in braces, since after \\
// they would be read as its options.
var latexSymbols = func() map[rune]string {
	symbols := map[rune]string{
		'\\': `$\backslash$`, '{': `$\{$`, '}': `$\}$`, '$': `{\char36}`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
		'~': `\~{}`, '^': `\^{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`, '"': `\texttt{"}`, '`': "{}`", '[': `{[}`, ']': `{]}`, '*': `{*}`,
		'±': `$\pm$`, '×': `$\times$`, '≤': `$\le$`, '†': `$\dagger$`, 'ℓ': `$\ell$`, 'µ': `$\mu$`, '…': `\dots{}`, '–': `--`, '—': `---`,
		'‘': "{}`", '’': `'`, '“': "{}``", '”': `''`, '§': `$\S$`, '°': `$^\circ$`, '≥': `$\ge$`, '≈': `$\approx$`, '∞': `$\infty$`, '→': `$\to$`, '·': `$\cdot$`, '−': `$-$`, '²': `$^2$`, '³': `$^3$`,
		'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
		'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`, 'ο': `$o$`,
	}
	names := strings.Fields("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega " +
		"Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega")
	for at, letter := range []rune("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ") {
		symbols[letter] = `$\` + names[at] + `$`
	}
	return symbols
}()

var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".", 0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x327: "c",
}

// latexFor returns what sets a character, or "" if pdflatex cannot without further packages.
func latexFor(character rune) string {
	if symbol, special := latexSymbols[character]; special {
		return symbol
	}
	if character <= unicode.MaxASCII {
		return string(character)
	}
	if parts := []rune(norm.NFD.String(string(character))); len(parts) == 2 && parts[0] <= unicode.MaxASCII && latexAccents[parts[1]] != "" {
		return fmt.Sprintf(`\%s{%c}`, latexAccents[parts[1]], parts[0])
	}
	return ""
}

// LaTeXCanSet reports whether SpellForLaTeX has nothing to replace.
func LaTeXCanSet(text string) bool {
	return !strings.ContainsFunc(norm.NFC.String(text), func(character rune) bool { return latexFor(character) == "" })
}

// SpellForLaTeX replaces each character that pdflatex cannot set by its number, as in [U+4E2D].
func SpellForLaTeX(text string) string {
	var spelt strings.Builder
	for _, character := range norm.NFC.String(prose.Printable(text)) {
		if latexFor(character) == "" {
			fmt.Fprintf(&spelt, "[%U]", character)
		} else {
			spelt.WriteRune(character)
		}
	}
	return spelt.String()
}

// LaTeX returns text that pdflatex shows as it is.
func LaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, character := range SpellForLaTeX(text) {
		if character == '-' && previous == '-' {
			escaped.WriteString("{}") // or the two would become a dash
		}
		escaped.WriteString(latexFor(character))
		previous = character
	}
	return escaped.String()
}
