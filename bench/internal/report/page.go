package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/output"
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
	ID, Title          string
	Findings, Warnings []string
	Parts              []pagePart
}

// pagePart is what stands under one entry of the table of contents.
type pagePart struct {
	ID, Heading string
	Key         string
	Items       []string
	Caption     string
	Table       *output.Table
	Folded      bool // the table is hidden until it is asked for
	Plots       []pagePlot
}

type pagePlot struct {
	Image      template.URL // through an img element, an SVG can run nothing
	Text, File string
}

func (r *Report) writePage(w io.Writer) error {
	var sections []pageSection
	for at, s := range r.sections {
		section := pageSection{
			ID: fmt.Sprint("sweep-", at), Title: output.Printable(s.title),
			Findings: s.findings(), Warnings: s.warnings, Parts: s.pageParts(),
		}
		for number := range section.Parts {
			part := &section.Parts[number]
			part.ID = section.ID + "-" + notInFileName.ReplaceAllString(strings.ToLower(part.Heading), "-")
		}
		sections = append(sections, section)
	}
	// The page's policy lets only the script with this hash run.
	hash := sha256.Sum256([]byte(pageScript))
	return page.Execute(w, struct {
		Sections []pageSection
		Script   template.JS
		Hash     string
	}{sections, template.JS(pageScript), base64.StdEncoding.EncodeToString(hash[:])})
}

// pageParts puts the answer first, then the numbers, and then the many plots.
func (s *section) pageParts() []pagePart {
	var winners, others []pagePart
	for _, e := range s.extras() {
		part := pagePart{Heading: e.heading, Key: e.key, Table: e.Table}
		if title, constant := e.Constant("problem"); constant {
			part.Caption = title
			e.Drop("problem")
		}
		if e.name == winnersName || s.study != nil {
			winners = append(winners, part)
		} else {
			others = append(others, part)
		}
	}
	frontier := s.plots(frontierTopic)
	frontier.Key = "Bold: the private algorithms with a setting that nothing beats: " +
		"no other has a lower error for fewer bytes, or for up to a tenth more."
	parts := winners
	parts = append(parts, s.pageResults()...)
	const few = 2 // more frontiers than these would push the table far down
	if len(frontier.Plots) > few {
		parts = append(parts, frontier)
	} else {
		parts = slices.Insert(parts, len(winners), frontier)
	}
	parts = slices.Concat(parts, others, []pagePart{s.plots(errorTopic), s.plots(bytesTopic)})
	if s.study != nil {
		parts = slices.Insert(parts, 0, s.plots(timeTopic))
	} else {
		parts = append(parts, s.plots(timeTopic))
	}
	if erring := where(s.rows, absoluteAxis.has); len(erring) > 0 {
		table, shared := s.compact(erring, "RMSE", "absolute RMSE", "mean error", "ℓ2", "sampling", "bias", "noise")
		parts = append(parts, pagePart{Heading: "Errors in detail", Key: partsKey, Caption: shared, Table: table})
	}
	missing := pagePart{Heading: "Failed and skipped", Caption: "Every such cell", Folded: true}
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
	key, times := errorsKey+" "+marksKey(s.rows), slices.Index(results, "time")
	if all := part("Results", key, results); len(all.Table.Header) <= mostColumns {
		return []pagePart{all}
	}
	return []pagePart{part("Results", key, results[:times]), part("Times", "", results[times:])}
}

func (s *section) plots(t topic) pagePart {
	part := pagePart{Heading: string(t)}
	for _, f := range s.figures {
		if f.topic == t {
			var svg bytes.Buffer
			_ = f.Draw(chart.Screen).SVG(&svg) // a buffer takes everything
			image := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()))
			text := unlessZero("%s against ", f.Y.Label) + f.X.Label + ": " + f.Title
			part.Plots = append(part.Plots, pagePlot{Image: image, Text: text, File: f.File})
		}
	}
	return part
}
