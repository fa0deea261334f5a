package render

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestAFittedTableKeepsItsWidthAndEveryFigure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := &document.Table{Labels: rapid.IntRange(1, 3).Draw(t, "labels"), Prose: []string{"column 4"}}
		for c := range rapid.IntRange(table.Labels, 12).Draw(t, "columns") {
			table.Header = append(table.Header, fmt.Sprint("column ", c))
		}
		var figures []string
		for r := range 3 {
			row := make([]string, len(table.Header))
			for c := range row {
				row[c] = fmt.Sprintf("%d.%d ± 1", r, c)
				if table.IsText(c) {
					row[c] = rapid.StringOfN(rapid.RuneFrom([]rune("ab 中\n")), 0, 100, -1).Draw(t, "text")
				} else {
					figures = append(figures, row[c])
				}
			}
			table.Add(row...)
		}
		width := rapid.IntRange(40, 120).Draw(t, "width")
		text := Table(table, width)
		for line := range strings.Lines(text) {
			if uniseg.StringWidth(line) > width {
				t.Fatalf("wider than %d:\n%s", width, text)
			}
		}
		for _, figure := range figures {
			if !strings.Contains(text, figure) {
				t.Fatalf("%s is not in\n%s", figure, text)
			}
		}
	})
}

func TestWideCharactersAreAligned(t *testing.T) {
	table := &document.Table{Header: []string{"name", "n"}, Labels: 1, Rows: [][]string{{"中文名", "1"}, {"a", "22"}}}
	if got, want := Table(table, AnyWidth), "name     n\n中文名   1\na       22\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLaTeXEscapes(t *testing.T) {
	got, want := escapeLaTeX(`a_b&c% \x{é}--ε中`), `a\_b\&c\% $\backslash$x$\{$\'{e}$\}$-{}-$\varepsilon${[}U+4E2D{]}`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
