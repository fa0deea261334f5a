package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file works out, from the records alone, what was varied and which rows may be compared.

// pin finds the dimensions along which each algorithm was varied, and notes every row's place along them and along
// the problem's. A dimension counts only if rows that agree in all earlier ones differ in it. So a group size that
// follows from the reduction is no axis, nor is a seed that each of several runs drew for itself.
func (s *section) pin() {
	s.varied = map[*dimension]bool{}
	for _, rows := range partition.By(s.plotted, nameOf) {
		for _, r := range rows {
			r.pinned = map[*dimension]string{}
		}
		groups := [][]*row{rows}
		for _, d := range s.causesFirst(rows) {
			groups = s.pinAlong(d, groups)
		}
	}
	for _, d := range []*dimension{byGraph, bySubgraph, byEpsilon, byProtect, byCommunication} {
		s.varied[d] = len(distinct(s.cells, d.key)) > 1
	}
	s.varied[bySize] = slices.ContainsFunc(partition.By(s.cells, graphOf), func(same []*row) bool {
		return len(distinct(same, bySize.key)) > 1
	})
}

// causesFirst orders the dimensions so that each comes after all that it may follow from, in one algorithm's rows.
func (s *section) causesFirst(rows []*row) []*dimension {
	first := slices.Concat(problem, without(withRole(axes.Method), bySeed))
	seed := []*dimension{bySeed}
	// An automatic choice may follow from any other.
	chosen := slices.DeleteFunc(slices.Clone(timing), func(d *dimension) bool { return d.Automatic })
	howRun := slices.Concat(chosen, without(timing, chosen...))
	fitted := slices.ContainsFunc(rows, func(r *row) bool { return r.DownloadBudget != 0 })
	drawnSeeds := slices.ContainsFunc(rows, func(r *row) bool { return r.Setting == nil })
	switch {
	case fitted && drawnSeeds:
		return slices.Concat(first, howRun, seed, s.parameters)
	case fitted: // what meets a budget depends on the seed
		return slices.Concat(first, seed, s.parameters, howRun)
	case drawnSeeds:
		return slices.Concat(first, s.parameters, howRun, seed)
	default:
		return slices.Concat(first, s.parameters, seed, howRun)
	}
}

// pinAlong splits groups of one algorithm's rows along a dimension, and pins the rows if any group falls apart. A
// parameter that some rows were given is still no axis for those in which a reduction or a budget chose it.
func (s *section) pinAlong(d *dimension, groups [][]*row) (finer [][]*row) {
	chosenForIt := func(group []*row) bool {
		return slices.Contains(s.parameters, d) && byCommunication.words(group[0]) != ""
	}
	for _, kind := range partition.By(groups, chosenForIt) {
		var parts [][]*row
		for _, group := range kind {
			parts = append(parts, partition.By(group, d.key)...)
		}
		if free := len(parts) > len(kind); free || slices.Contains(problem, d) {
			s.varied[d] = s.varied[d] || free
			for _, r := range slices.Concat(parts...) {
				r.pinned[d] = cmp.Or(d.key(r), "none")
			}
		}
		finer = append(finer, parts...)
	}
	return finer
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
	return partition.By(rows, func(r *row) string { return strings.Join(s.place(r, along), "\n") })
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

// facetsOf returns the facets for plots of a quantity, each with the rows that have it. Only time and memory depend on
// how a trial was run.
func (s *section) facetsOf(q quantity, rows []*row, along ...*dimension) (facets [][]*row) {
	if q.topic() != timeTopic {
		along = slices.Concat(along, timing)
	}
	for _, facet := range s.facets(rows, along...) {
		_, facet = q.suit(facet)
		if q.topic() == timeTopic {
			facets = append(facets, s.timedAlike(facet, along))
		} else {
			facets = append(facets, s.once(facet))
		}
	}
	return facets
}

// once keeps the first of the rows that differ only in how they were run.
func (s *section) once(rows []*row) []*row {
	first := map[*row]bool{}
	for _, same := range s.alike(rows, timing...) {
		for _, algorithm := range partition.By(same, nameOf) {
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
			inTitle = facet[0].Subgraph.Plural()
		case byWorkers:
			inFile = strings.TrimSuffix(inFile, "s") + "s"
		}
		always := slices.Contains([]*dimension{byGraph, bySubgraph, byEpsilon, byCommunication}, d) ||
			d == bySize && facet[0].NodesSampled || d == byProtect && facet[0].Protect == protocol.ProtectEdge
		if always || s.varied[d] {
			titled = append(titled, inTitle)
		}
		if d == byGraph || s.varied[d] {
			filed = append(filed, inFile)
		}
	}
	return strings.Join(titled, ", "), strings.Join(filed, " ")
}

// differing returns the settings in which a series differs from others in its plot, and which a title cannot give.
func (f *figure) differing(series, facet []*row, along []*dimension) (settings []string) {
	candidates := without(withRole(axes.Method), bySeed)
	if f.topic == timeTopic {
		candidates = append(candidates, conditions...)
	}
	for _, d := range without(candidates, along...) {
		own := distinct(series, d.words)
		if !d.Automatic && len(own) == 1 && len(distinct(facet, d.words)) > 1 {
			settings = append(settings, own[0])
		}
	}
	return settings
}
