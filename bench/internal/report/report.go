// Package report turns stored trials into tables, plots and a page.
package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// Options is how to read and present results. The zero value has the defaults.
type Options struct {
	Stdin   io.Reader       // read for the input "-"
	Catalog *engine.Catalog // for the symbols of parameters

	Series   []string // the algorithms to show, in order, as names or as patterns such as grr-*; all by default
	Renames  []string // each OLD=NEW, for an algorithm or a graph
	NoTitles bool
	// Size is that of every plot's files. By default the PDF suits one column of a paper, and the others a screen.
	Size chart.Size
	Font float64 // in points, in place of the size's own
}

// Report is one or more sections.
type Report struct {
	options  Options
	sections []*section
}

// Load is Read with the default options.
func Load(inputs ...string) (*Report, error) { return Read(Options{}, inputs...) }

// Read reads sweeps' folders, folders of those, and files of trial records. Several inputs share their tables and
// plots. One folder of sweeps has a section for each.
func Read(options Options, inputs ...string) (*Report, error) {
	r := &Report{options: options}
	if size := r.size(chart.Column); size.Width < leastWidth*size.Font {
		return nil, OptionError{fmt.Errorf("a plot %.3gin wide has no room for a font of %g points; "+
			"raise --size or lower --font-size", size.Width/72, size.Font)}
	}
	for _, input := range inputs {
		sections, err := readInput(input, options.Stdin)
		if err != nil {
			return nil, err
		}
		r.sections = append(r.sections, sections...)
	}
	if len(inputs) > 1 {
		r.sections = []*section{merge(r.sections)}
	}
	if err := r.choose(); err != nil {
		return nil, err
	}
	if err := r.rename(); err != nil {
		return nil, err
	}
	for _, s := range r.sections {
		s.summarize()
	}
	r.spreadViolations()
	r.separateSeries()
	taken, styles := map[string]bool{}, map[string]int{}
	for _, s := range r.sections {
		s.styles = styles
		s.analyse(options.Catalog)
		for _, f := range s.figures {
			f.File = uniqueFileName(r.prefix(s)+f.File, taken)
		}
	}
	return r, nil
}

// prefix keeps the files of several sections apart.
func (r *Report) prefix(s *section) string {
	if len(r.sections) == 1 {
		return ""
	}
	return s.name + "-"
}

// Folder is where a report goes by default: within the results' folder, or else within the working folder.
const Folder = "report"

// Page is the name of the HTML page in a report's folder.
const Page = "index.html"

// Save writes every table, every plot and the page into dir, in place of any report that is there. It returns what
// the user should know about them.
func (r *Report) Save(dir string) (warnings []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	earlier := readInventory(dir)
	var written []string
	var writers errgroup.Group
	writers.SetLimit(runtime.GOMAXPROCS(0))
	save := func(name string, fill func(io.Writer) error) {
		written = append(written, name)
		writers.Go(func() (err error) {
			defer func() { // the command recovers only on its own goroutine
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error in writing %s, please report it: %v", name, cause)
				}
			}()
			return atomicfile.Write(filepath.Join(dir, name), fill)
		})
	}
	for name, format := range map[string]render.Format{
		Page: render.FormatHTML, "summary.md": render.FormatMarkdown, "summary.csv": render.FormatCSV,
		"summary.jsonl": render.FormatJSONLines, "summary.tex": render.FormatLaTeX,
	} {
		save(name, func(w io.Writer) error { return r.Write(w, format) })
	}
	for _, table := range r.latexTables() {
		save("table-"+table.name+".tex", func(w io.Writer) error {
			return writeText(w, render.LaTeXFile(table.floats))
		})
	}
	var spelt []rune
	tallest := 0.0
	for _, s := range r.sections {
		for _, f := range s.figures {
			screen, paper := r.draw(f, chart.Screen), r.draw(f, chart.Column)
			save(f.File+".svg", screen.SVG)
			save(f.File+".png", screen.PNG)
			save(f.File+".pdf", paper.PDF)
			save(f.File+".csv", f.writeCSV)
			spelt = slices.Concat(spelt, screen.Spelt, paper.Spelt)
			if f.Panels == nil {
				tallest = max(tallest, paper.Height)
			}
		}
	}
	if err := writers.Wait(); err != nil {
		return nil, err
	}
	return r.warnings(spelt, tallest), earlier.replace(dir, written)
}

// leastWidth is that of a plot whose axes can be read, in font sizes.
const leastWidth = 16

// size returns the usual size, with whatever the options give in its place.
func (r *Report) size(usual chart.Size) chart.Size {
	size := cmp.Or(r.options.Size, usual)
	size.Font = cmp.Or(r.options.Font, size.Font)
	return size
}

// columnGap is that of a usual paper, in points.
const columnGap = 18

// draw lays a figure out for a file.
func (r *Report) draw(f *figure, usual chart.Size) *chart.Drawing {
	c := f.Chart
	if c.Panels != nil && usual == chart.Column {
		usual = chart.TwoColumns
	}
	if r.options.NoTitles {
		c.Title = ""
	}
	size := r.size(usual)
	if asked := r.options.Size; c.Panels != nil && asked.Width > 0 && asked.Width < chart.TwoColumns.Width/2 {
		size.Width, size.Height = 2*asked.Width+columnGap, 0 // the size is for one column, and panels take both
	}
	return c.Draw(size)
}

func (r *Report) warnings(spelt []rune, tallest float64) (warnings []string) {
	if len(spelt) > 0 {
		slices.Sort(spelt)
		warnings = append(warnings, fmt.Sprintf("no installed font has %.20q, "+
			"so PNG and PDF plots show numbers such as [%U]; install one, or use --rename",
			string(slices.Compact(spelt)), spelt[0]))
	}
	names := slices.Concat(distinct(r.rows(), nameOf), distinct(r.rows(), graphOf))
	if at := slices.IndexFunc(names, func(name string) bool { return !render.LaTeXCanSet(name) }); at >= 0 {
		warnings = append(warnings, fmt.Sprintf("pdflatex cannot set all of %.40q, "+
			"so the LaTeX tables give such characters by number; --rename gives another name", names[at]))
	}
	if asked := r.options.Size.Height; asked > 0 && tallest > asked+0.01 {
		warnings = append(warnings, fmt.Sprintf("some plots are up to %.1fin high, since their names would not fit; "+
			"show fewer with --series, or lower --font-size", tallest/72))
	}
	return warnings
}

func writeText(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
