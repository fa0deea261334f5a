package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
)

// topic is a heading under which the page shows plots.
type topic string

const (
	frontierTopic topic = "Plots of error against bytes"
	errorTopic    topic = "Plots of error"
	bytesTopic    topic = "Plots of bytes"
	timeTopic     topic = "Plots of time and memory"
)

func (q quantity) topic() topic {
	switch q.name {
	case errorAxis.name:
		return errorTopic
	case downloadAxis.name, uploadAxis.name:
		return bytesTopic
	default:
		return timeTopic
	}
}

// figure is one plot with its numbers.
type figure struct {
	chart.Chart
	File    string
	topic   topic
	numbers [][]document.Field

	drawn   []string       // the names of the algorithms that it shows
	omitted int            // how many others it has numbers for
	cut     bool           // some points are left out for their error
	styled  []string       // the name that has each style in this figure
	styles  map[string]int // the style that each name has in the whole report
}

// mostOfAKind keeps a report readable. The tables have every row regardless.
const mostOfAKind = 12

// limit returns the first facets, and notes that there are more.
func limit[T any](s *section, facets []T, most int, kind string) []T {
	if len(facets) > most {
		s.note("Only the first %d of %d plots of %s are drawn.", most, len(facets),
			strings.NewReplacer("-vs-", " against ", "_", " ").Replace(kind))
	}
	return facets[:min(len(facets), most)]
}

// newFigure adds an empty plot of a facet.
func (s *section) newFigure(kind string, t topic, facet []*row, along ...*dimension) *figure {
	if t != timeTopic {
		along = slices.Concat(along, timing)
	}
	title, file := s.describe(facet, along...)
	return s.addFigure(kind+"-"+file, title, t)
}

func (s *section) addFigure(file, title string, t topic) *figure {
	f := &figure{Chart: chart.Chart{Title: title}, File: file, topic: t, styles: s.styles}
	s.figures = append(s.figures, f)
	return f
}

func (q quantity) isBytes() bool { return q.topic() == bytesTopic || q.name == bytesAxis.name }

// addCurves adds a series for each algorithm of a facet that the figure draws, and returns their rows in the same
// order. One that has no value for x becomes a level line.
func (s *section) addCurves(
	f *figure, x, y quantity, facet []*row, along []*dimension, more func(*row) []document.Field,
) (drawn [][]*row) {
	f.X, f.Y = x.Axis, y.Axis
	if f.drawn == nil {
		f.choose(facet, nil)
	}
	for _, rows := range partition.By(facet, nameOf) {
		level := isCentral(rows[0]) && y.errors != nil && x.isBytes() // its bytes are beside the point
		if placed := where(rows, x.has); len(placed) > 0 {
			rows = placed
			slices.SortStableFunc(rows, x.compare)
		} else if len(rows) > 1 {
			continue
		} else {
			level = true
		}
		var points []chart.Point
		for _, r := range rows {
			points = append(points, chart.Point{X: x.bar(r), Y: y.bar(r)})
			cells := slices.Concat(x.cells(r), y.cells(r))
			if more != nil {
				cells = append(cells, more(r)...)
			}
			s.addNumbers(f, r, cells...)
		}
		if slices.Contains(f.drawn, rows[0].name) {
			series := f.newSeries(rows, facet, along, x.isBytes() || y.isBytes())
			series.Points, series.Form = points, formOf(rows, along, level)
			f.Series, drawn = append(f.Series, series), append(drawn, rows)
		}
	}
	return drawn
}

// formOf joins points only if one setting alone tells them apart.
func formOf(rows []*row, along []*dimension, level bool) chart.Form {
	differing := slices.DeleteFunc(slices.Clone(along), func(d *dimension) bool {
		return len(distinct(rows, func(r *row) string { return r.pinned[d] })) < 2
	})
	switch {
	case level:
		return chart.Level
	case len(differing) > 1 || len(rows) == 1:
		return chart.Markers
	default:
		return chart.Curve
	}
}

// caption says in sentences what a figure shows.
func (f *figure) caption() string {
	text := "The plot shows " + f.Y.Label + " against " + f.X.Label
	if f.Categories != nil {
		text = "Each line shows " + f.X.Label
	}
	text += ", for " + f.Title + "."
	if f.topic == frontierTopic {
		text += " Lower and further left is better, and an algorithm is bold if nothing beats one of its settings."
	}
	if f.cut {
		text += fmt.Sprintf(" Curves start where their error is %v or less.", highestError)
	}
	if f.omitted > 0 {
		text += " The tables have " + prose.Plural(f.omitted, "more algorithm") + "."
	}
	return text
}

// addNumbers adds a line to a figure's CSV: the series, the plotted numbers, and then what else identifies the row.
func (s *section) addNumbers(f *figure, r *row, plotted ...document.Field) {
	line := append([]document.Field{document.Text("series", r.name)}, plotted...)
	for _, cell := range []document.Field{
		document.Text("algorithm", algorithmOf(r)), document.Text("guarantee", string(r.Guarantee)),
		document.Text("graph", r.Graph), document.Number("nodes", r.Nodes), document.Number("epsilon", r.Epsilon),
		document.Text("communication", byCommunication.words(r)), document.Text("parameters", r.values.String()),
		document.Number("trials", r.stats.Trials), document.Text("self_reported", fmt.Sprint(r.SelfReported)),
	} {
		if !slices.ContainsFunc(plotted, func(other document.Field) bool { return other.Name == cell.Name }) {
			line = append(line, cell)
		}
	}
	names := distinct(s.parameters, func(d *dimension) string {
		if d.Name == plotted[0].Name { // the plot runs along it
			return ""
		}
		return d.Name
	})
	line = WithParameters(line, &r.Trial, names)
	if slices.ContainsFunc(plotted, func(c document.Field) bool { return strings.HasSuffix(c.Name, "_rmse") }) {
		line = append(line, expectedCells(r.stats)...)
	}
	f.numbers = append(f.numbers, line)
}

func (f *figure) writeCSV(w io.Writer) error {
	writer := render.NewCSV(w)
	for _, line := range f.numbers {
		if err := writer.Write(line); err != nil {
			return err
		}
	}
	return nil
}

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

func uniqueFileName(wish string, taken map[string]bool) string {
	base := fmt.Sprintf("%.120s", strings.Trim(notInFileName.ReplaceAllString(strings.ToLower(wish), "-"), "-"))
	name := base
	for count := 2; taken[name]; count++ {
		name = fmt.Sprint(base, "-", count)
	}
	taken[name] = true
	return name
}
