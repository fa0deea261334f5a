package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// grid is rows with what was varied among them, which it works out from the trials alone. Only its remarks grow once it
// is made.
type grid struct {
	catalog *engine.Catalog
	cells   []*row // with trials or not
	rows    []*row // the cells with trials
	plotted []*row // the rows that repeat no other

	parameters []*dimension
	dimensions []*dimension // all but the series, in the order in which titles name them
	pins       map[*row]map[*dimension]string
	varied     map[*dimension]bool // the axes
	mixed      map[*dimension]bool // not the same in all rows, though perhaps no axis

	said *remarks
}

func newGrid(cells []*row, catalog *engine.Catalog) *grid {
	g := &grid{
		catalog: catalog, cells: cells, rows: where(cells, hasTrials), said: new(remarks),
		pins: map[*row]map[*dimension]string{}, varied: map[*dimension]bool{}, mixed: map[*dimension]bool{},
	}
	g.plotted = where(g.rows, func(r *row) bool { return !r.repeat })
	g.parameters = parameterDimensions(g.rows, catalog)
	g.dimensions = slices.Insert(placing(), slices.Index(placing(), byWorkers)+1, g.parameters...)
	for _, rows := range partition.By(g.plotted, nameOf) {
		g.pinAlgorithm(rows)
	}
	// These count as varied also between algorithms, and with cells that did not run.
	for _, d := range append(problem(), byCommunication) {
		g.varied[d] = len(distinct(cells, d.key)) > 1
	}
	g.varied[bySize] = slices.ContainsFunc(partition.By(cells, graphOf), func(same []*row) bool {
		return len(distinct(same, bySize.key)) > 1
	})
	for _, d := range deliberate(minor()) {
		g.mixed[d] = len(distinct(cells, d.words)) > 1
	}
	return g
}

// pin returns a row's value along a dimension of the problem, or along one in which its algorithm was varied. Along any
// other it is empty, and the row may stand beside rows with any value.
func (g *grid) pin(r *row, d *dimension) string { return g.pins[r][d] }

// pinAlgorithm finds the dimensions along which one algorithm was varied. A dimension counts only if rows that agree in
// all earlier ones differ in it. So a group size that follows from the reduction is no axis, nor is a seed that each of
// several runs drew for itself.
func (g *grid) pinAlgorithm(rows []*row) {
	for _, r := range rows {
		g.pins[r] = map[*dimension]string{}
	}
	groups := [][]*row{rows}
	for _, d := range causesFirst(rows, g.parameters) {
		groups = g.pinAlong(d, groups)
	}
}

// causesFirst orders the dimensions so that each comes after all that it may follow from, in one algorithm's rows.
func causesFirst(rows []*row, parameters []*dimension) []*dimension {
	first := slices.Concat(problem(), without(withRole(axes.Method), bySeed))
	seed := []*dimension{bySeed}
	// An automatic choice may follow from any other.
	chosen := deliberate(timing())
	howRun := slices.Concat(chosen, without(timing(), chosen...))
	fitted := slices.ContainsFunc(rows, func(r *row) bool { return r.DownloadBudget != 0 })
	drawnSeeds := slices.ContainsFunc(rows, func(r *row) bool { return r.Setting == nil })
	switch {
	case fitted && drawnSeeds:
		return slices.Concat(first, howRun, seed, parameters)
	case fitted: // what meets a budget depends on the seed
		return slices.Concat(first, seed, parameters, howRun)
	case drawnSeeds:
		return slices.Concat(first, parameters, howRun, seed)
	default:
		return slices.Concat(first, parameters, seed, howRun)
	}
}

// pinAlong splits groups of one algorithm's rows along a dimension, and pins the rows if any group falls apart. A
// parameter that some rows were given is still no axis for those in which a reduction or a budget chose it.
func (g *grid) pinAlong(d *dimension, groups [][]*row) (finer [][]*row) {
	chosenForIt := func(group []*row) bool {
		return slices.Contains(g.parameters, d) && byCommunication.words(group[0]) != ""
	}
	for _, kind := range partition.By(groups, chosenForIt) {
		var parts [][]*row
		for _, group := range kind {
			parts = append(parts, partition.By(group, d.key)...)
		}
		fellApart := len(parts) > len(kind)
		if fellApart {
			g.varied[d] = true
		}
		if fellApart || d.Role == axes.Problem {
			for _, r := range slices.Concat(parts...) {
				g.pins[r][d] = cmp.Or(d.key(r), "none")
			}
		}
		finer = append(finer, parts...)
	}
	return finer
}

func (g *grid) varies(dimensions ...*dimension) bool {
	return slices.ContainsFunc(dimensions, func(d *dimension) bool { return g.varied[d] })
}

// sizing returns the dimensions that trade an algorithm's error for its bytes.
func (g *grid) sizing() []*dimension { return append([]*dimension{byCommunication}, g.parameters...) }

// tuning returns the dimensions along which an algorithm may be set up in several ways for one contest.
func (g *grid) tuning() []*dimension {
	return partition.Where(g.dimensions, func(d *dimension) bool { return d.Tuned || d.Role == axes.Timing })
}

// sizedGraph names a row's graph, with its size where that varies.
func (g *grid) sizedGraph(r *row) string {
	if g.varied[bySize] {
		return r.graph + " at " + bySize.words(r)
	}
	return r.graph
}

// describe returns a facet's title, which has the settings that it holds fixed, and a part of a file's name, which
// has those among them that the grid varies.
func (g *grid) describe(facet []*row, along ...*dimension) (title, file string) {
	var titled, filed []string
	for _, d := range g.dimensions {
		if slices.Contains(along, d) && g.varied[d] {
			continue
		}
		values := distinct(where(facet, func(r *row) bool { return g.pin(r, d) != "" }), d.words)
		if len(values) == 0 && !slices.Contains(g.parameters, d) {
			values = distinct(facet, d.words)
		}
		if len(values) != 1 {
			continue
		}
		inTitle, inFile := values[0], strings.Replace(values[0], "ε", "epsilon", 1)
		switch d {
		case byGraph:
			inTitle, inFile = fmt.Sprintf("%.60s", inTitle), facet[0].Graph
		case bySubgraph:
			inTitle = facet[0].Subgraph.Plural()
		case byWorkers:
			inFile = strings.TrimSuffix(inFile, "s") + "s"
		}
		if g.varied[d] || alwaysInTitle(d, facet[0]) {
			titled = append(titled, inTitle)
		}
		if g.varied[d] || d == byGraph {
			filed = append(filed, inFile)
		}
	}
	return strings.Join(titled, ", "), strings.Join(filed, " ")
}

// alwaysInTitle reports whether a reader needs a row's value even if all rows have it.
func alwaysInTitle(d *dimension, r *row) bool {
	switch d {
	case byGraph, bySubgraph, byEpsilon, byCommunication:
		return true
	case bySize:
		return r.NodesSampled
	case byProtect:
		return r.Protect == protocol.ProtectEdge
	default:
		return false
	}
}
