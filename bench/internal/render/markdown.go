package render

import (
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// MarkdownTable returns the table with every cell escaped.
func MarkdownTable(t *document.Table) string {
	var text strings.Builder
	for r, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for _, cell := range row {
			text.WriteString("| " + Markdown(cell) + " ")
		}
		if text.WriteString("|\n"); r == 0 {
			for c := range row {
				text.WriteString(map[bool]string{true: "|---", false: "|--:"}[t.IsText(c)])
			}
			text.WriteString("|\n")
		}
	}
	return text.String()
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

// Markdown returns text that Markdown shows as it is.
func Markdown(text string) string { return markdownEscapes.Replace(prose.Printable(text)) }
