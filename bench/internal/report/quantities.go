package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/internal/units"
)

// quantity is what one axis of a plot shows.
type quantity struct {
	name   string // in the plot's file name
	column string // in its CSV
	chart.Axis
	of     func(*row) *bench.Measure // nil for a row that has none
	errors func(*row) *bench.Errors  // set if it is an error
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

// cells returns a row's value for a plot's CSV. That of an error is the plain RMSE, which scripts know.
func (q quantity) cells(r *row) []document.Field {
	if q.errors != nil {
		return measureCells(q.column, rmse(q.errors(r)))
	}
	return measureCells(q.column, q.of(r))
}

func (q quantity) has(r *row) bool { return q.of(r) != nil }

// plain writes a number in as few digits as will do, with a short exponent where it is far from 1.
func plain(value float64) string {
	if value >= 1e4 && value < 1e7 {
		return units.Number(value)
	}
	mantissa, exponent, scientific := strings.Cut(fmt.Sprintf("%.4g", value), "e")
	if power, _ := strconv.Atoi(exponent); scientific {
		return fmt.Sprint(mantissa, "e", power)
	}
	return mantissa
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

func measured(name, column, label string, format func(float64) string, of func(*row) *bench.Measure) quantity {
	return quantity{name: name, column: column, Axis: chart.Axis{Label: label, Format: format}, of: of}
}

// chosen is a quantity that the user sets, so that its own values label the axis.
func chosen(name, label string, of func(*row) *bench.Measure) quantity {
	return quantity{name: name, column: name, Axis: chart.Axis{Label: label, Format: plain, AtValues: true}, of: of}
}

func errorQuantity(column string, axis chart.Axis, errors func(*row) *bench.Errors) quantity {
	return quantity{name: "error", column: column, Axis: axis, errors: errors, of: func(r *row) *bench.Measure {
		if errors(r) == nil {
			return nil
		}
		return &errors(r).Expected.Measure
	}}
}

func rmse(errors *bench.Errors) *bench.Measure {
	if errors == nil {
		return nil
	}
	return &errors.RMSE
}

var (
	// errorAxis gives way to absoluteAxis where no row has a relative error.
	errorAxis = errorQuantity("relative_rmse",
		chart.Axis{Label: "RMSE / exact count", Format: plain, Mark: 1, MarkLabel: "answering zero"},
		func(r *row) *bench.Errors { return r.stats.Relative })
	absoluteAxis = errorQuantity("absolute_rmse", chart.Axis{Label: "RMSE (the exact count is 0)", Format: plain},
		func(r *row) *bench.Errors { return r.stats.Absolute })

	downloadAxis = measured("download", "download_bytes", "download per user", units.Bytes, func(r *row) *bench.Measure { return r.stats.Download })
	uploadAxis   = measured("upload", "upload_bytes", "upload per user", units.Bytes, func(r *row) *bench.Measure { return r.stats.Upload })
	bytesAxis    = measured("bytes", "total_bytes", "upload + download per user", units.Bytes, func(r *row) *bench.Measure {
		if up, down := r.stats.Upload, r.stats.Download; up != nil && down != nil {
			return &bench.Measure{Value: up.Value + down.Value, StdErr: math.Hypot(up.StdErr, down.StdErr)}
		}
		return nil
	})

	timeAxis   = measured("time", "trial_seconds", "time per trial", units.Seconds, func(r *row) *bench.Measure { return positive(r.stats.TrialSeconds) })
	memoryAxis = measured("memory", "peak_memory_bytes", "peak memory", units.Bytes, func(r *row) *bench.Measure { return exactly(r.stats.PeakMemoryBytes) })

	nodesAxis = measured("nodes", "nodes", "nodes n", Short, func(r *row) *bench.Measure { return exactly(r.Nodes) })
	edgesAxis = measured("edges", "edges", "edges", Short, func(r *row) *bench.Measure { return exactly(r.Edges) })
	pairsAxis = measured("pairs", "pairs", "pairs of low neighbours", Short, func(r *row) *bench.Measure { return exactly(r.Pairs) })

	reductionAxis = chosen("reduction", "nominal reduction R", func(r *row) *bench.Measure { return exactly(r.Reduction) })
	epsilonAxis   = chosen("epsilon", "privacy budget ε", func(r *row) *bench.Measure { return exactly(r.Epsilon) })
	workersAxis   = chosen("workers", "workers", func(r *row) *bench.Measure { return exactly(r.Workers) })
)

var quantities = map[axes.Effect]quantity{
	axes.Error: errorAxis, axes.Download: downloadAxis, axes.Upload: uploadAxis,
	axes.Time: timeAxis, axes.Memory: memoryAxis,
}

// suit returns the quantity to plot in q's place for some rows, and those of the rows that have it.
func (q quantity) suit(rows []*row) (quantity, []*row) {
	if q.column == errorAxis.column && !slices.ContainsFunc(rows, q.has) {
		q = absoluteAxis
	}
	return q, where(rows, q.has)
}

func (q quantity) compare(a, b *row) int { return cmp.Compare(q.of(a).Value, q.of(b).Value) }
