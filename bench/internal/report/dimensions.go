package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// dimension is an axis as a report shows it.
type dimension axes.Axis

// words returns a row's value for people, or "" if it has none.
func (d *dimension) words(r *row) string {
	if d == byGraph {
		return r.graph
	}
	return prose.Printable((*axes.Axis)(d).Words(&r.Trial))
}

// key returns a row's exact value. A graph goes by the name under which it is shown.
func (d *dimension) key(r *row) string {
	if d == byGraph {
		return r.graph
	}
	return d.Value(&r.Trial)
}

// unlessZero formats a value that is zero where it does not apply.
func unlessZero[T comparable](format string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// These are the dimensions that have curves, columns or rules of their own. Any other needs no mention in this package.
var (
	byGraph         = (*dimension)(axes.Graph)
	bySubgraph      = (*dimension)(axes.Subgraph)
	bySize          = (*dimension)(axes.Size)
	byEpsilon       = (*dimension)(axes.Epsilon)
	byProtect       = (*dimension)(axes.Protect)
	byCode          = (*dimension)(axes.Code)
	byCommunication = (*dimension)(axes.Communication)
	bySplit         = (*dimension)(axes.Split)
	bySeed          = (*dimension)(axes.Seed)
	byWorkers       = (*dimension)(axes.Workers)
)

var (
	// problem is what makes the task. Rows that differ in one of these share a plot only if it runs along that one.
	problem    = withRole(axes.Problem)
	timing     = withRole(axes.Timing)
	conditions = withRole(axes.Timing, axes.Origin)
	// placing is all that places a row within its algorithm's series, apart from the parameters.
	placing = withRole(axes.Problem, axes.Method, axes.Timing, axes.Origin)
	// minor is the dimensions that have no column of their own.
	minor = without(placing, byGraph, bySubgraph, bySize, byEpsilon, byCommunication, byWorkers)
)

func withRole(roles ...axes.Role) (dimensions []*dimension) {
	for _, a := range axes.With(roles...) {
		dimensions = append(dimensions, (*dimension)(a))
	}
	return dimensions
}

func without(dimensions []*dimension, others ...*dimension) []*dimension {
	return slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return slices.Contains(others, d) })
}

// dimensions lists all, in the order in which titles name them.
func (s *section) dimensions() []*dimension {
	return slices.Insert(slices.Clone(placing), slices.Index(placing, byWorkers)+1, s.parameters...)
}

// parameterNames lists the parameters that some row has, in the order of their names.
func parameterNames(rows []*row) []string {
	return axes.ParameterNames(distinct(rows, func(r *row) protocol.Values { return r.values }))
}

// parameterDimensions returns a dimension for each parameter that a row has, in the catalog's order.
func parameterDimensions(rows []*row, catalog *engine.Catalog) (dimensions []*dimension) {
	present := parameterNames(rows)
	listed := distinct(catalog.Parameters(), func(p protocol.Parameter) string { return p.Name })
	for _, name := range distinct(append(listed, present...), func(name string) string { return name }) {
		if slices.Contains(present, name) {
			dimensions = append(dimensions, (*dimension)(axes.Parameter(name)))
		}
	}
	return dimensions
}

// parameterLabel names a parameter on the axis of a plot.
func parameterLabel(name string, catalog *engine.Catalog) string {
	label := prose.Printable(strings.ReplaceAll(name, "_", " "))
	for _, p := range catalog.Parameters() {
		if p.Name == name && p.Symbol != "" {
			label += " " + p.Symbol
		}
	}
	return label
}
