package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.js
	pageScript string

	page = template.Must(template.New("page").Parse(pageText))
)

// pageSection is a section as the template sees it.
type pageSection struct {
	Title              string
	Findings, Warnings []string
	Lead               []pagePlot
	Parts              []pagePart
}

// pagePart is what folds away under one heading.
type pagePart struct {
	Heading string
	Open    bool
	Key     string
	Items   []string
	Caption string
	Table   *document.Table
	Plots   []pagePlot
}

type pagePlot struct {
	Image         template.URL // through an img element, an SVG can run nothing
	Caption, File string
}

func (r *Report) writePage(w io.Writer) error {
	var sections []pageSection
	for _, s := range r.sections {
		const mostFindings = 4
		lead, findings := s.leadFigures(), s.findings()
		parts := s.pageParts(lead)
		if len(findings) > mostFindings+1 {
			more := pagePart{Heading: "More findings", Items: findings[mostFindings:]}
			findings, parts = findings[:mostFindings], slices.Insert(parts, min(1, len(parts)), more)
		}
		sections = append(sections, pageSection{
			Title: prose.Printable(s.title), Findings: findings, Warnings: s.warnings,
			Lead: pagePlots(lead), Parts: parts,
		})
	}
	// The page's policy lets only the script with this hash run.
	hash := sha256.Sum256([]byte(pageScript))
	return page.Execute(w, struct {
		Sections []pageSection
		Script   template.JS
		Hash     string
	}{sections, template.JS(pageScript), base64.StdEncoding.EncodeToString(hash[:])})
}

// leadFigures returns the few that a page opens with: the first graphs' frontiers, and the first of each other topic.
func (s *section) leadFigures() (lead []*figure) {
	const most = 4
	if s.study != nil {
		return s.figures[:min(most, len(s.figures))]
	}
	for _, t := range []topic{frontierTopic, errorTopic, timeTopic} {
		count := 1
		if t == frontierTopic {
			count = len(distinct(s.rows, graphOf))
		}
		figures := s.figuresOf(t, nil)
		lead = append(lead, figures[:min(count, len(figures))]...)
	}
	return lead[:min(most, len(lead))]
}

// figuresOf leaves out figures of panels, which are for a paper and show nothing new.
func (s *section) figuresOf(t topic, shown []*figure) []*figure {
	return slices.DeleteFunc(slices.Clone(s.figures), func(f *figure) bool {
		return f.topic != t || f.Panels != nil || slices.Contains(shown, f)
	})
}

func (s *section) pageParts(lead []*figure) (parts []pagePart) {
	const mostOpenRows = 12
	for _, e := range s.extras() {
		part := pagePart{Heading: e.heading, Key: e.key, Table: e.Table}
		if title, constant := e.Constant("problem"); constant {
			part.Caption = title
			e.Drop("problem")
		}
		part.Open = len(parts) == 0 && len(e.Rows) <= mostOpenRows
		parts = append(parts, part)
	}
	parts = append(parts, s.pageResults()...)
	for _, t := range []topic{frontierTopic, errorTopic, bytesTopic, timeTopic} {
		parts = append(parts, pagePart{Heading: string(t), Plots: pagePlots(s.figuresOf(t, lead))})
	}
	if erring := where(s.rows, absoluteAxis.has); len(erring) > 0 {
		table, shared := s.compact(erring, "RMSE", "absolute RMSE", "mean error", "ℓ2", "sampling", "bias", "noise")
		parts = append(parts, pagePart{Heading: "Errors in detail", Key: partsKey, Caption: shared, Table: table})
	}
	missing := pagePart{Heading: "Failed and skipped"}
	for _, a := range s.absences() {
		missing.Items = append(missing.Items, a.String())
	}
	if table := s.missingTable(); len(table.Rows) > len(missing.Items) {
		missing.Table = table
	}
	parts = append(parts, missing, pagePart{Heading: "Notes", Items: s.notes})
	return slices.DeleteFunc(parts, func(p pagePart) bool { return p.Table == nil && p.Items == nil && p.Plots == nil })
}

// mostColumns is how many columns fit a screen of 1366 pixels with room for their names.
const mostColumns = 14

// pageResults has every row in one table, or in two where that would be too wide.
func (s *section) pageResults() []pagePart {
	if len(s.rows) == 0 {
		return nil
	}
	part := func(heading, key string, columns []string) pagePart {
		table, shared := s.compact(s.rows, columns...)
		return pagePart{Heading: heading, Key: key, Caption: shared, Table: table}
	}
	key, times := errorsKey+" "+marksKey(s.rows), slices.Index(mainColumns, "time")
	if all := part("Results", key, mainColumns); len(all.Table.Header) <= mostColumns {
		return []pagePart{all}
	}
	return []pagePart{part("Results", key, mainColumns[:times]), part("Times", "", mainColumns[times:])}
}

func pagePlots(figures []*figure) (plots []pagePlot) {
	for _, f := range figures {
		var svg bytes.Buffer
		untitled := f.Chart
		untitled.Title = ""                      // the caption has it
		_ = untitled.Draw(chart.Phone).SVG(&svg) // a buffer takes everything
		image := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()))
		plots = append(plots, pagePlot{Image: image, Caption: f.caption(), File: f.File})
	}
	return plots
}
