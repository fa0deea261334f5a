// Package report turns stored sweeps into tables, plots and a page.
package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/atomicfile"
	"github.com/grouprr/grouprr/internal/units"
)

// Report is one or more sweeps.
type Report struct{ sections []*section }

// section is one sweep.
type section struct {
	Name, Title string
	Notes       []string
	Figures     []*figure
	cells       []cell
	rows        []row
}

// cell is the settings that a sweep can vary.
type cell struct {
	Index, Nodes, Workers              int
	Graph                              string
	Subgraph                           engine.Subgraph
	Algorithm                          engine.Algorithm
	Epsilon, Reduction, DownloadBudget float64
}

// Communication returns the cell's reduction or download budget in words.
func (c cell) Communication() string {
	if c.DownloadBudget != 0 {
		return "budget " + units.Bytes(c.DownloadBudget)
	}
	return fmt.Sprintf("reduction %g", c.Reduction)
}

// row is a cell that has trials.
type row struct {
	cell    cell
	wanted  int
	records []bench.Record
	bench.Summary
}

func (r row) first() *bench.Record { return &r.records[0] }

// Load reads the sweep in dir, or else the sweeps in its folders, and draws their plots.
func Load(dir string) (*Report, error) {
	dirs := []string{dir}
	if !sweep.HasResults(dir) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		dirs = nil
		for _, entry := range entries {
			if path := filepath.Join(dir, entry.Name()); sweep.HasResults(path) {
				dirs = append(dirs, path)
			}
		}
	}
	if len(dirs) == 0 {
		return nil, fmt.Errorf("%s holds no results of grouprr sweep or grouprr reproduce", dir)
	}
	r := new(Report)
	for _, path := range dirs {
		results, err := sweep.Load(path)
		if err != nil {
			return nil, err
		}
		absolute, _ := filepath.Abs(path) // only for a name
		r.sections = append(r.sections, newSection(filepath.Base(absolute), results))
	}
	return r, r.draw()
}

func newSection(name string, results *sweep.Results) *section {
	s, unfinished := &section{Name: name, Title: cmp.Or(results.Title(), name)}, 0
	for _, e := range results.Entries() {
		asked := e.Setting
		c := cell{e.Index, 0, asked.Workers, asked.Graph, asked.Subgraph, asked.Algorithm, asked.Epsilon, asked.Reduction, asked.DownloadBudget}
		if e.Sampled {
			c.Nodes = asked.Nodes
		}
		s.cells = append(s.cells, c)
		s.note("%d trials for each row, seed %d, %s codec, nodes in %s order.", e.Wanted, asked.Seed, asked.Codec, e.Order)
		if s.note("The counts are of %ss.", asked.Subgraph); e.Graph.Generated {
			s.note("%s is a generated graph, not real data.", e.Graph.Name)
		}
		var records []bench.Record
		for _, stored := range e.Trials {
			records = append(records, stored.Record)
			s.note("Run by grouprr %s with %d workers on %v.", stored.Version, stored.Workers, stored.Hardware)
		}
		if len(records) > 0 {
			s.rows = append(s.rows, row{c, e.Wanted, records, bench.Summarize(records)})
		}
		if e.Failure != "" {
			s.note("Failed: %s: %s", e.Label, e.Failure)
		} else {
			unfinished += e.Wanted - len(records)
		}
	}
	if unfinished > 0 {
		s.note("Incomplete: %d trials have not run yet.", unfinished)
	}
	s.Notes = append(s.Notes, results.Notes()...)
	return s
}

// note adds a remark, once.
func (s *section) note(format string, args ...any) {
	if text := output.Printable(fmt.Sprintf(format, args...)); !slices.Contains(s.Notes, text) {
		s.Notes = append(s.Notes, text)
	}
}

// Folder is where Save writes, within a results folder.
const Folder = "report"

// Page is the name of the HTML page in Folder.
const Page = "index.html"

// Save writes every table, every plot and the page into dir's report folder.
func (r *Report) Save(dir string) error {
	dir = filepath.Join(dir, Folder)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	files := map[string]func(io.Writer) error{}
	for name, format := range map[string]output.Format{
		Page: output.FormatHTML, "summary.md": output.FormatMarkdown, "summary.csv": output.FormatCSV, "summary.jsonl": output.FormatJSONLines,
	} {
		files[name] = func(w io.Writer) error { return r.Write(w, format) }
	}
	for _, s := range r.sections {
		for _, f := range s.Figures {
			files[f.File+".svg"] = func(w io.Writer) error { _, err := w.Write(f.svg); return err }
			files[f.File+".png"] = f.writePNG
		}
	}
	for name, fill := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), fill); err != nil {
			return err
		}
	}
	return nil
}
