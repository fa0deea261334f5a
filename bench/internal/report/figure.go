package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/output"
)

// topic is a heading under which the page shows plots.
type topic string

const (
	frontierTopic topic = "Frontier"
	errorTopic    topic = "Error"
	bytesTopic    topic = "Bytes"
	timeTopic     topic = "Time and memory"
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
	numbers [][]output.Cell
}

// mostOfAKind keeps a report readable. The tables have every row regardless.
const mostOfAKind = 12

// limit returns the first facets, and notes that there are more.
func (s *section) limit(facets [][]*row, most int, kind string) [][]*row {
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
	f := &figure{Chart: chart.Chart{Title: title}, File: kind + "-" + file, topic: t}
	s.figures = append(s.figures, f)
	return f
}

// legendName has whatever a reader needs to compare an algorithm with the rest of its facet. That includes its
// guarantee, unless the user has chosen its name and it is not violated.
func (f *figure) legendName(series, facet []*row, along []*dimension, bytes bool) string {
	remarks := f.differing(series, facet, along)
	if !series[0].renamed || series[0].Guarantee == output.Violated {
		guarantees := distinct(series, (*row).guarantee)
		remarks = slices.Insert(remarks, 0, slices.Max(guarantees)) // "unchecked" sorts after "audited"
	}
	if bytes && series[0].SelfReported {
		remarks = append(remarks, "self-reported bytes")
	}
	return output.Printable(series[0].name + unlessZero(" (%s)", strings.Join(remarks, ", ")))
}

func (q quantity) isBytes() bool { return q.topic() == bytesTopic || q.name == bytesAxis.name }

// addCurves adds a series for each algorithm of a facet, and returns their rows in the same order. One that has no
// value for x becomes a level line. Points are joined only if one setting alone tells them apart.
func (s *section) addCurves(
	f *figure, x, y quantity, facet []*row, along []*dimension, more func(*row) []output.Cell,
) (drawn [][]*row) {
	f.X, f.Y = x.Axis, y.Axis
	for _, rows := range groupBy(facet, nameOf) {
		series := chart.Series{
			Name: f.legendName(rows, facet, along, x.isBytes() || y.isBytes()), Style: rows[0].style, Form: chart.Curve,
		}
		if isCentral(rows[0]) && len(rows) == 1 && y.errors != nil { // its bytes are beside the point
			series.Form = chart.Level
		} else if placed := where(rows, x.has); len(placed) > 0 {
			rows = placed
			slices.SortStableFunc(rows, x.compare)
		} else if len(rows) > 1 {
			continue
		} else {
			series.Form = chart.Level
		}
		differing := slices.DeleteFunc(slices.Clone(along), func(d *dimension) bool {
			return len(distinct(rows, func(r *row) string { return r.pinned[d] })) < 2
		})
		if len(differing) > 1 || len(rows) == 1 && series.Form == chart.Curve {
			series.Form = chart.Markers
		}
		for _, r := range rows {
			series.Points = append(series.Points, chart.Point{X: x.bar(r), Y: y.bar(r)})
			cells := slices.Concat(x.cells(r), y.cells(r))
			if more != nil {
				cells = append(cells, more(r)...)
			}
			s.addNumbers(f, r, cells...)
		}
		f.Series, drawn = append(f.Series, series), append(drawn, rows)
	}
	return drawn
}

// addNumbers adds a line to a figure's CSV: the series, the plotted numbers, and then what else identifies the row.
func (s *section) addNumbers(f *figure, r *row, plotted ...output.Cell) {
	line := append([]output.Cell{output.Text("series", r.name)}, plotted...)
	for _, cell := range []output.Cell{
		output.Text("algorithm", algorithmOf(r)), output.Text("guarantee", string(r.Guarantee)),
		output.Text("graph", r.Graph), output.Number("nodes", r.Nodes), output.Number("epsilon", r.Epsilon),
		output.Text("communication", byCommunication.words(r)), output.Text("parameters", r.values.String()),
		output.Number("trials", r.stats.Trials), output.Text("self_reported", fmt.Sprint(r.SelfReported)),
	} {
		if !slices.ContainsFunc(plotted, func(other output.Cell) bool { return other.Name == cell.Name }) {
			line = append(line, cell)
		}
	}
	names := distinct(s.parameters, func(d *dimension) string {
		if d.Name == plotted[0].Name { // the plot runs along it
			return ""
		}
		return d.Name
	})
	line = output.WithParameters(line, &r.Trial, names)
	if slices.ContainsFunc(plotted, func(c output.Cell) bool { return strings.HasSuffix(c.Name, "_rmse") }) {
		line = append(line, expectedCells(r.stats)...)
	}
	f.numbers = append(f.numbers, line)
}

func (f *figure) writeCSV(w io.Writer) error {
	writer := output.NewCSV(w)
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
