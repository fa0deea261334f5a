package report

import (
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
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

// keyAlong is equal for the rows that agree along some dimensions.
func keyAlong(dimensions []*dimension) func(*row) string {
	return func(r *row) (key string) {
		for _, d := range dimensions {
			key += d.key(r) + "\n"
		}
		return key
	}
}

// These are the dimensions that have curves, columns or rules of their own. Any other needs no mention in this package.
var (
	byGraph         = (*dimension)(axes.Graph)
	bySubgraph      = (*dimension)(axes.Subgraph)
	bySize          = (*dimension)(axes.Size)
	byEpsilon       = (*dimension)(axes.Epsilon)
	byProtect       = (*dimension)(axes.Protect)
	byAlgorithm     = (*dimension)(axes.Algorithm)
	byCommunication = (*dimension)(axes.Communication)
	bySeed          = (*dimension)(axes.Seed)
	byWorkers       = (*dimension)(axes.Workers)
)

// problem is what makes the task. Rows that differ in one of these share a plot only if it runs along that one.
func problem() []*dimension { return withRole(axes.Problem) }

func timing() []*dimension     { return withRole(axes.Timing) }
func conditions() []*dimension { return withRole(axes.Timing, axes.Origin) }

// placing is all that places a row within its algorithm's series, apart from the parameters.
func placing() []*dimension { return withRole(axes.Problem, axes.Method, axes.Timing, axes.Origin) }

// minor is the dimensions that have no column of their own.
func minor() []*dimension {
	return without(placing(), byGraph, bySubgraph, bySize, byEpsilon, byCommunication, byWorkers)
}

func withRole(roles ...axes.Role) (dimensions []*dimension) {
	for _, a := range axes.With(roles...) {
		dimensions = append(dimensions, (*dimension)(a))
	}
	return dimensions
}

func without(dimensions []*dimension, others ...*dimension) []*dimension {
	return partition.Where(dimensions, func(d *dimension) bool { return !slices.Contains(others, d) })
}

// deliberate leaves out the dimensions along which each algorithm chooses for itself.
func deliberate(dimensions []*dimension) []*dimension {
	return partition.Where(dimensions, func(d *dimension) bool { return !d.Automatic })
}

// ParameterNames lists the parameters that some cell has, in the order of their names.
func ParameterNames(cells []*results.Cell) []string {
	return axes.ParameterNames(distinct(cells, (*results.Cell).Settings))
}

// parameterDimensions returns a dimension for each parameter that a row has, in the catalog's order.
func parameterDimensions(rows []*row, catalog *engine.Catalog) (dimensions []*dimension) {
	present := ParameterNames(cellsOf(rows))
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
