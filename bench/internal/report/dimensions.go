package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// This file works out, from the records alone, what was varied and which rows may be compared.

// dimension is one way in which rows can differ.
type dimension struct {
	name   string
	words  func(*row) string  // a row's value, such as "ε = 1"; empty where it has none
	number func(*row) float64 // what the words round or leave out, if anything
	label  string             // for an axis
}

func (d *dimension) key(r *row) string {
	if words := d.words(r); d.number == nil || words == "" {
		return words
	}
	return fmt.Sprint(d.words(r), " ", d.number(r))
}

// unlessZero formats a value that is zero where it does not apply.
func unlessZero[T comparable](format string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// defaultOrder is how nodes are numbered unless a spec says otherwise.
const defaultOrder = "id"

var (
	byGraph    = &dimension{name: "graph", words: graphOf}
	bySubgraph = &dimension{name: "subgraph", words: func(r *row) string { return string(r.Subgraph) }}
	bySize     = &dimension{name: "nodes", words: func(r *row) string { return fmt.Sprint("n = ", r.Nodes) }, number: func(r *row) float64 { return float64(r.Edges) }}
	byEpsilon  = &dimension{name: "epsilon", words: func(r *row) string { return fmt.Sprint("ε = ", r.Epsilon) }}
	byProtect  = &dimension{name: "protect", words: func(r *row) string { return "protect " + string(cmp.Or(r.Protect, protocol.ProtectList)) }}

	byCommunication = &dimension{name: "communication", number: func(r *row) float64 { return r.DownloadBudget }, words: func(r *row) string {
		if r.DownloadBudget != 0 {
			return "budget " + units.Bytes(r.DownloadBudget)
		}
		return unlessZero("reduction %g", r.Reduction)
	}}
	bySplit = &dimension{name: "split", words: func(r *row) string {
		if r.Split == (engine.Split{}) {
			return ""
		}
		return fmt.Sprintf("split %g,%g,%g", r.Split[0], r.Split[1], r.Split[2])
	}}
	byCodec   = &dimension{name: "codec", words: func(r *row) string { return r.Codec.String() + " codec" }}
	byOrder   = &dimension{name: "order", words: func(r *row) string { return unlessZero("%s order", r.order) }}
	byRows    = &dimension{name: "rows", words: func(r *row) string { return unlessZero("%s rows", r.rowMode) }}
	bySeed    = &dimension{name: "seed", words: func(r *row) string { return fmt.Sprint("seed ", r.Seed) }}
	byWorkers = &dimension{name: "workers", words: func(r *row) string {
		if r.Workers == 0 {
			return ""
		}
		return output.Plural(r.Workers, "worker")
	}}

	// problem is what makes the task. Rows that differ in one of these share a plot only if it runs along that one.
	problem = []*dimension{byGraph, bySubgraph, bySize, byEpsilon, byProtect}
)

// parameterDimensions returns a dimension for each parameter that a row has, in the catalog's order.
func parameterDimensions(rows []*row, catalog *engine.Catalog) (dimensions []*dimension) {
	present := map[string]bool{}
	for _, values := range distinct(rows, func(r *row) protocol.Values { return r.values }) {
		for name := range values.All() {
			present[name] = true
		}
	}
	all := catalog.Parameters()
	for _, name := range slices.Sorted(maps.Keys(present)) {
		all = append(all, protocol.Parameter{Name: name})
	}
	for _, p := range all {
		if !present[p.Name] {
			continue
		}
		delete(present, p.Name)
		inWords := output.Printable(strings.ReplaceAll(p.Name, "_", " "))
		dimensions = append(dimensions, &dimension{
			name: p.Name, label: strings.TrimSpace(inWords + " " + p.Symbol),
			number: func(r *row) float64 { return r.values.Get(p.Name) },
			words: func(r *row) string {
				if value, has := r.values.Lookup(p.Name); has {
					return fmt.Sprintf("%s %.4g", inWords, value)
				}
				return ""
			},
		})
	}
	return dimensions
}

// pin finds the dimensions along which each algorithm was varied, and notes every row's place along them and along
// the problem's. A dimension counts only if rows that agree in all earlier ones differ in it. So a group size that
// follows from the reduction is no axis, nor is a seed that each of several runs drew for itself.
func (s *section) pin() {
	s.varied = map[*dimension]bool{}
	for _, rows := range groupBy(s.plotted, nameOf) {
		last := append(slices.Clone(s.parameters), bySeed)
		if slices.ContainsFunc(rows, func(r *row) bool { return r.DownloadBudget != 0 }) {
			last = append([]*dimension{bySeed}, s.parameters...) // what meets a budget depends on the seed
		}
		for _, r := range rows {
			r.pinned = map[*dimension]string{}
		}
		groups := [][]*row{rows}
		for _, d := range slices.Concat(problem, []*dimension{byCommunication, bySplit, byCodec, byOrder, byRows, byWorkers}, last) {
			var finer [][]*row
			for _, group := range groups {
				finer = append(finer, groupBy(group, d.key)...)
			}
			if free := len(finer) > len(groups); free || slices.Contains(problem, d) {
				s.varied[d], groups = s.varied[d] || free, finer
				for _, r := range rows {
					r.pinned[d] = cmp.Or(d.key(r), "none")
				}
			}
		}
	}
	for _, d := range []*dimension{byGraph, bySubgraph, byEpsilon, byProtect, byCommunication} {
		s.varied[d] = len(distinct(s.cells, d.key)) > 1
	}
	s.varied[bySize] = slices.ContainsFunc(groupBy(s.cells, graphOf), func(same []*row) bool { return len(distinct(same, bySize.key)) > 1 })
}

// dimensions lists all, in the order in which titles name them.
func (s *section) dimensions() []*dimension {
	return slices.Concat(problem, []*dimension{byCommunication, byWorkers}, s.parameters, []*dimension{bySplit, byCodec, byOrder, byRows, bySeed})
}

// place returns a row's pinned values, apart from those along some dimensions. An empty one matches any other.
func (s *section) place(r *row, along []*dimension) (place []string) {
	for _, d := range s.dimensions() {
		if slices.Contains(along, d) {
			continue
		}
		place = append(place, r.pinned[d])
	}
	return place
}

// alike groups the rows whose places are equal, apart from along some dimensions.
func (s *section) alike(rows []*row, along ...*dimension) [][]*row {
	return groupBy(rows, func(r *row) string { return strings.Join(s.place(r, along), "\n") })
}

// facets splits rows into the sets that may share a plot along some dimensions. An algorithm that was not varied in
// some way, as one that runs at its own size is not, joins the set for each of the others' values.
func (s *section) facets(rows []*row, along ...*dimension) (facets [][]*row) {
	groups := s.alike(rows, along...)
	places, groupOf := make([][]string, len(groups)), map[*row]int{}
	for at, group := range groups {
		places[at] = s.place(group[0], along)
		for _, r := range group {
			groupOf[r] = at
		}
	}
	joins := func(guest, host int) bool {
		return slices.EqualFunc(places[guest], places[host], func(a, b string) bool { return a == "" || a == b })
	}
	for host := range groups {
		widest := true
		for other := range groups {
			widest = widest && (other == host || !joins(host, other))
		}
		if widest {
			facets = append(facets, where(rows, func(r *row) bool { return joins(groupOf[r], host) }))
		}
	}
	return facets
}

// once keeps the first of the rows that differ only in their workers or their kind of rows, which change nothing but time and memory.
func (s *section) once(rows []*row) []*row {
	first := map[*row]bool{}
	for _, same := range s.alike(rows, byWorkers, byRows) {
		for _, algorithm := range groupBy(same, nameOf) {
			first[algorithm[0]] = true
		}
	}
	return where(rows, func(r *row) bool { return first[r] })
}

// describe returns a facet's title, which has the settings that it holds fixed, and a part of a file's name, which
// has those among them that the section varies.
func (s *section) describe(facet []*row, along ...*dimension) (title, file string) {
	var titled, filed []string
	for _, d := range s.dimensions() {
		if slices.Contains(along, d) && s.varied[d] {
			continue
		}
		values := distinct(where(facet, func(r *row) bool { return r.pinned[d] != "" }), d.words)
		if len(values) == 0 && !slices.Contains(s.parameters, d) {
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
			inTitle += "s"
		case byWorkers:
			inFile = strings.TrimSuffix(inFile, "s") + "s"
		}
		always := slices.Contains([]*dimension{byGraph, bySubgraph, byEpsilon, byCommunication}, d) ||
			d == bySize && facet[0].sampled || d == byProtect && facet[0].Protect == protocol.ProtectEdge
		if always || s.varied[d] {
			titled = append(titled, inTitle)
		}
		if d == byGraph || s.varied[d] {
			filed = append(filed, inFile)
		}
	}
	return strings.Join(titled, ", "), strings.Join(filed, " ")
}

// peculiar returns the settings in which a series differs from others in its facet, and which a title cannot give.
func peculiar(series, facet []*row, along []*dimension) (settings []string) {
	for _, d := range []*dimension{byCommunication, byCodec, byOrder, byWorkers} {
		if own := distinct(series, d.words); len(own) == 1 && len(distinct(facet, d.words)) > 1 && !slices.Contains(along, d) {
			settings = append(settings, own[0])
		}
	}
	return settings
}
