package report

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
)

// remarks returns a section's warnings, failures and notes.
func (s *section) remarks() (remarks []string) {
	for _, warning := range s.warnings {
		remarks = append(remarks, "Warning: "+warning)
	}
	for _, a := range s.absences() {
		remarks = append(remarks, a.String())
	}
	return append(remarks, s.notes...)
}

func (r *Report) rows() []*row {
	return where(r.cells(), func(c *row) bool { return len(c.records) > 0 })
}

// markdown has every row in one table. Scripts may count its columns, so new ones go last.
func (r *Report) markdown() string {
	var text strings.Builder
	for _, s := range r.sections {
		text.WriteString("## " + render.Markdown(s.title) + "\n\n")
		remarks := s.remarks()
		if s.study != nil {
			remarks = append(s.findings(), remarks...)
		}
		for _, remark := range remarks {
			text.WriteString("- " + render.Markdown(remark) + "\n")
		}
		labels := []string{"graph", "subgraph", "algorithm", "guarantee", "ε", "communication", "parameters"}
		table := s.table(s.rows, labels, []string{
			"nodes", "workers", "trials", "RMSE", "mean error", "ℓ2", "sampling", "bias", "noise", "upload", "download",
			"time", "time sd", "peak memory", "edge ε", "absolute RMSE", "other settings", "source", "timed",
		})
		table.DropIfConstant("subgraph", "workers")
		if len(s.rows) > 0 && s.rows[0].stats.Trials >= s.rows[0].wanted {
			table.DropIfConstant("trials")
		}
		text.WriteString("\n" + render.MarkdownTable(table) + "\n")
		for _, e := range s.extras() {
			text.WriteString("### " + e.heading + "\n\n" + render.Markdown(e.key) + "\n\n" + render.MarkdownTable(e.Table) + "\n")
		}
	}
	return text.String() + strings.Join([]string{errorsKey, partsKey, render.Markdown(marksKey(r.rows()))}, " ") + "\n"
}

// heading is equal for the rows that share a table on a terminal, which has no room for a column for every setting.
func (s *section) heading(r *row) (key string) {
	for _, d := range without(placing, byCommunication, bySplit) {
		if s.varied[d] || d.Role == axes.Problem {
			key += d.key(r) + "\n"
		}
	}
	return key
}

// text is for a terminal, where what comes last is read first. So the findings follow the tables.
func (r *Report) text(width int) string {
	var parts []string
	for _, s := range r.sections {
		parts = append(parts, underlined(s.title, "=", width))
		for _, rows := range partition.By(s.rows, s.heading) {
			table, shared := s.compact(rows, mainColumns...)
			parts = append(parts, prose.Wrap(shared, width, ""), render.Table(table, width, "parameters", "time"))
		}
		if len(s.rows) > 0 {
			parts = append(parts, prose.Wrap(errorsKey+" "+marksKey(s.rows), width, ""))
		}
		parts = append(parts, s.conclusions(width)...)
		if remarks := s.remarks(); len(remarks) > 0 {
			parts = append(parts, bulleted(remarks, width))
		}
	}
	return strings.Join(parts, "\n")
}

// conclusions returns the paragraphs of the tables that are derived from the rows, and then the findings.
func (s *section) conclusions(width int) (parts []string) {
	for _, e := range s.extras() {
		parts = append(parts, underlined(e.heading, "-", width))
		titles, tables := e.byProblem()
		for at, table := range tables {
			parts = append(parts, prose.Wrap(titles[at], width, "")+render.Table(table, width, "tied with"))
		}
		parts = append(parts, prose.Wrap(e.key, width, ""))
	}
	return append(parts, underlined("Findings", "-", width), bulleted(s.findings(), width))
}

func underlined(title, rule string, width int) string {
	lines := prose.Wrap(title, width, "")
	return lines + strings.Repeat(rule, min(width, uniseg.StringWidth(lines))) + "\n"
}

func bulleted(items []string, width int) string {
	var text strings.Builder
	for _, item := range items {
		text.WriteString("- " + prose.Wrap(item, width, "  "))
	}
	return text.String()
}
