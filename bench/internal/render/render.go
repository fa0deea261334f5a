// Package render writes a document as text, Markdown, LaTeX, HTML and CSV. It knows nothing of what the numbers mean.
package render

// Format names a way to write results.
type Format string

// The formats.
const (
	FormatTable     Format = "table"
	FormatJSON      Format = "json"
	FormatJSONLines Format = "jsonl"
	FormatCSV       Format = "csv"
	FormatBenchstat Format = "benchstat"
	FormatMarkdown  Format = "markdown"
	FormatHTML      Format = "html"
	FormatLaTeX     Format = "latex"
)
