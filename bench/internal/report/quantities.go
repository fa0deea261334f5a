package report

import (
	"cmp"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/internal/units"
)

// topic is a heading under which plots are shown.
type topic string

const (
	frontierTopic topic = "Plots of error against bytes"
	errorTopic    topic = "Plots of error"
	bytesTopic    topic = "Plots of bytes"
	timeTopic     topic = "Plots of time and memory"
)

// quantity is what one axis of a plot shows.
type quantity struct {
	name   string // in the plot's file name
	column string // in its CSV
	topic  topic  // of the plots that show it on their vertical axis
	chart.Axis
	of     func(*row) *bench.Measure // nil for a row that has none
	errors func(*row) *bench.Errors  // set if it is an error
}

var (
	// errorAxis gives way to absoluteAxis where no row has a relative error.
	errorAxis = errorQuantity("relative_rmse",
		chart.Axis{Label: "RMSE / exact count", Format: plain, Mark: 1, MarkLabel: "answering zero"},
		func(r *row) *bench.Errors { return r.Summary().Relative })
	absoluteAxis = errorQuantity("absolute_rmse",
		chart.Axis{Label: "RMSE (the exact count is 0)", Format: plain},
		func(r *row) *bench.Errors { return r.Summary().Absolute })

	downloadAxis = bytesQuantity("download", "download_bytes", "download per user",
		func(r *row) *bench.Measure { return r.Summary().Download })
	uploadAxis = bytesQuantity("upload", "upload_bytes", "upload per user",
		func(r *row) *bench.Measure { return r.Summary().Upload })
	bytesAxis = bytesQuantity("bytes", "total_bytes", "upload + download per user", (*row).TotalBytes)

	timeAxis = costQuantity("time", "trial_seconds", "time per trial", units.Seconds,
		func(r *row) *bench.Measure { return positive(r.Summary().TrialSeconds) })
	memoryAxis = costQuantity("memory", "peak_memory_bytes", "peak memory", units.Bytes,
		func(r *row) *bench.Measure { return exactly(r.Summary().PeakMemoryBytes) })

	nodesAxis = sizeQuantity("nodes", "nodes n", func(r *row) int64 { return int64(r.Nodes) })
	edgesAxis = sizeQuantity("edges", "edges", func(r *row) int64 { return r.Edges })
	pairsAxis = sizeQuantity("pairs", "pairs of low neighbours", func(r *row) int64 { return r.Pairs })

	reductionAxis = chosen("reduction", "nominal reduction R",
		func(r *row) *bench.Measure { return exactly(r.Reduction) })
	epsilonAxis = chosen("epsilon", "privacy budget ε", func(r *row) *bench.Measure { return exactly(r.Epsilon) })
	workersAxis = chosen("workers", "workers", func(r *row) *bench.Measure { return exactly(r.Workers) })
)

var quantities = map[axes.Effect]quantity{
	axes.Error: errorAxis, axes.Download: downloadAxis, axes.Upload: uploadAxis,
	axes.Time: timeAxis, axes.Memory: memoryAxis,
}

func errorQuantity(column string, axis chart.Axis, errors func(*row) *bench.Errors) quantity {
	of := func(r *row) *bench.Measure {
		if e := errors(r); e != nil {
			return &e.Expected.Measure
		}
		return nil
	}
	return quantity{name: "error", column: column, topic: errorTopic, Axis: axis, of: of, errors: errors}
}

func bytesQuantity(name, column, label string, of func(*row) *bench.Measure) quantity {
	axis := chart.Axis{Label: label, Format: units.Bytes}
	return quantity{name: name, column: column, topic: bytesTopic, Axis: axis, of: of}
}

func costQuantity(name, column, label string, format func(float64) string, of func(*row) *bench.Measure) quantity {
	axis := chart.Axis{Label: label, Format: format}
	return quantity{name: name, column: column, topic: timeTopic, Axis: axis, of: of}
}

func sizeQuantity(name, label string, size func(*row) int64) quantity {
	of := func(r *row) *bench.Measure { return exactly(size(r)) }
	return quantity{name: name, column: name, Axis: chart.Axis{Label: label, Format: short}, of: of}
}

// chosen is a quantity that the user sets, so that its own values label the axis.
func chosen(name, label string, of func(*row) *bench.Measure) quantity {
	return quantity{name: name, column: name, Axis: chart.Axis{Label: label, Format: plain, AtValues: true}, of: of}
}

func positive(m bench.Measure) *bench.Measure {
	if m.Value <= 0 {
		return nil
	}
	return &m
}

func exactly[T int | int64 | uint64 | float64](value T) *bench.Measure {
	return positive(bench.Measure{Value: float64(value)})
}

func (q quantity) has(r *row) bool       { return q.of(r) != nil }
func (q quantity) compare(a, b *row) int { return cmp.Compare(q.of(a).Value, q.of(b).Value) }

// text writes a row's value for a table.
func (q quantity) text(r *row) string {
	if !q.has(r) {
		return document.Missing
	}
	return q.Format(q.of(r).Value)
}

// bar returns a row's value with its 95% interval.
func (q quantity) bar(r *row) bench.Interval {
	if q.errors != nil {
		return q.errors(r).Expected
	}
	return around(*cmp.Or(q.of(r), new(bench.Measure)))
}

// around gives a mean the interval of a normal law.
func around(m bench.Measure) bench.Interval {
	const reach = 1.96
	return bench.Interval{Measure: m, Low: m.Value - reach*m.StdErr, High: m.Value + reach*m.StdErr}
}

// fields returns a row's value for a plot's CSV. That of an error is the plain RMSE, which scripts know.
func (q quantity) fields(r *row) document.Record {
	if q.errors != nil {
		return measureFields(q.column, plainRMSE(q.errors(r)))
	}
	return measureFields(q.column, q.of(r))
}

// suit returns the quantity to plot in q's place for some rows, and those of the rows that have it.
func (q quantity) suit(rows []*row) (quantity, []*row) {
	if q.column == errorAxis.column && !slices.ContainsFunc(rows, q.has) {
		q = absoluteAxis
	}
	return q, where(rows, q.has)
}
