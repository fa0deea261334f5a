package report

import (
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/partition"
)

// This file splits rows into facets: the sets that may share a plot or a contest, because they differ only in their
// algorithm and along the dimensions that it runs along.

// place is a row's pins along some dimensions.
type place []string

func (p place) key() string { return strings.Join(p, "\n") }

// pattern is equal for the places that are pinned along the same dimensions.
func (p place) pattern() string {
	marks := make([]byte, len(p))
	for at, pin := range p {
		if pin != "" {
			marks[at] = 1
		}
	}
	return string(marks)
}

// seenBy returns the place without the pins that another lacks.
func (p place) seenBy(other place) place {
	seen := slices.Clone(p)
	for at, pin := range other {
		if pin == "" {
			seen[at] = ""
		}
	}
	return seen
}

// place leaves out some dimensions.
func (g *grid) place(r *row, along []*dimension) (p place) {
	for _, d := range g.dimensions {
		if !slices.Contains(along, d) {
			p = append(p, g.pin(r, d))
		}
	}
	return p
}

// alike groups the rows whose places are equal, apart from along some dimensions.
func (g *grid) alike(rows []*row, along ...*dimension) [][]*row {
	return partition.By(rows, func(r *row) string { return g.place(r, along).key() })
}

// facets splits rows along all but some dimensions. An algorithm that was not varied in some way, as one that runs at
// its own size is not, is a guest in the facet for each of the others' values.
func (g *grid) facets(rows []*row, along ...*dimension) (facets [][]*row) {
	groups := g.alike(rows, along...)
	places := make([]place, len(groups))
	groupAt := map[string]int{}
	for at, group := range groups {
		places[at] = g.place(group[0], along)
		groupAt[places[at].key()] = at
	}
	// There may be thousands of places, but they have few patterns, and each pattern gives a host at most one guest.
	patterns := partition.By(places, place.pattern)
	members := make([][]int, len(groups))
	isGuest := make([]bool, len(groups))
	for host, own := range places {
		for _, same := range patterns {
			member, found := groupAt[own.seenBy(same[0]).key()]
			if found && !slices.Contains(members[host], member) {
				members[host] = append(members[host], member)
				isGuest[member] = isGuest[member] || member != host
			}
		}
	}
	order := map[*row]int{}
	for at, r := range rows {
		order[r] = at
	}
	for host := range groups {
		if isGuest[host] {
			continue
		}
		var facet []*row
		for _, member := range members[host] {
			facet = append(facet, groups[member]...)
		}
		slices.SortFunc(facet, func(a, b *row) int { return order[a] - order[b] })
		facets = append(facets, facet)
	}
	return facets
}

// facetsOf returns the facets for plots of a quantity, each with the rows that have it. Only time and memory depend on
// how a trial was run.
func (g *grid) facetsOf(q quantity, rows []*row, along ...*dimension) (facets [][]*row) {
	if q.topic != timeTopic {
		along = slices.Concat(along, timing())
	}
	for _, facet := range g.facets(rows, along...) {
		_, facet = q.suit(facet)
		if q.topic == timeTopic {
			facets = append(facets, g.timedAlike(facet, along))
		} else {
			facets = append(facets, g.once(facet))
		}
	}
	return facets
}

// once keeps the first of the rows that differ only in how they were run.
func (g *grid) once(rows []*row) []*row {
	first := map[*row]bool{}
	for _, same := range g.alike(rows, timing()...) {
		for _, algorithm := range partition.By(same, nameOf) {
			first[algorithm[0]] = true
		}
	}
	return where(rows, func(r *row) bool { return first[r] })
}

// timedAlike keeps, of each algorithm's rows, the most that ran under the same conditions, apart from along some
// dimensions. A curve or a fit through the others would show their conditions and not their setting.
func (g *grid) timedAlike(facet []*row, along []*dimension) []*row {
	key := keyAlong(deliberate(without(conditions(), along...)))
	kept := map[string]string{}
	for _, same := range partition.By(facet, nameOf) {
		parts := partition.By(same, key)
		largest := slices.MaxFunc(parts, func(a, b []*row) int { return len(a) - len(b) })
		kept[same[0].name] = key(largest[0])
		if len(parts) > 1 {
			g.said.note("A curve or a fit of time or memory leaves out the cells that ran under other conditions " +
				"than the rest of it.")
		}
	}
	return where(facet, func(r *row) bool { return key(r) == kept[r.name] })
}
