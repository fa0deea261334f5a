package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
)

// This file decides which algorithms a figure draws, and how each looks. A figure's CSV has them all.

// papersOwn is the GroupRR paper's algorithms, the one that stands best for it first.
var papersOwn = []string{"grr-css-smooth", "grr-full-smooth", "grr-css-clip"}

// family is the first word of an algorithm's name, such as grr or column.
func family(r *row) string {
	word, _, _ := strings.Cut(algorithmOf(r), "-")
	return word
}

// isUsers reports whether the user has added or named a row's algorithm.
func (r *row) isUsers() bool {
	_, err := (*engine.Catalog)(nil).Find(algorithmOf(r))
	return r.named || err != nil
}

// worthDrawing returns the names of the algorithms for a figure: all if they are few. Otherwise they are the user's,
// the paper's own, the favoured ones, the trusted server, and the best of each family, for as long as there are colours.
func worthDrawing(rows, favoured []*row, ofErrors bool) []string {
	if all := distinct(rows, nameOf); len(all) <= chart.Colours {
		return all
	}
	var paper []*row
	for _, name := range slices.Backward(papersOwn) {
		if own := where(rows, func(r *row) bool { return algorithmOf(r) == name }); len(own) > 0 {
			paper = own
		}
	}
	users, bests := where(rows, (*row).isUsers), bestOfFamilies(rows)
	bestGroupRR := where(bests, func(r *row) bool { return family(r) == "grr" })
	wanted := slices.Concat(users, paper, bestGroupRR, bestOfFamilies(favoured), where(rows, isCentral),
		where(bests, (*row).useful), favoured)
	// An error far above 1 would squeeze the others together, so such a row only fills a figure that would be bare.
	names, fillers := distinct(wanted, nameOf), distinct(slices.Concat(wanted, bests, rows), nameOf)
	least := chart.Colours
	if ofErrors {
		least /= 2
	}
	if len(names) < least {
		names = fillers[:least]
	}
	return names[:min(len(names), max(chart.Colours, len(distinct(users, nameOf))))]
}

func bestOfFamilies(rows []*row) (bests []*row) {
	ranked := slices.Clone(rows)
	slices.SortStableFunc(ranked, func(a, b *row) int { return cmp.Compare(a.merit(), b.merit()) })
	for _, same := range partition.By(ranked, family) {
		bests = append(bests, same[0])
	}
	return bests
}

// merit is lower for a better row, and compares across graphs. What is not private comes last.
func (r *row) merit() float64 {
	const last = 1e300
	if !r.private() {
		return last
	}
	return cmp.Or(errorAxis.of(r), absoluteAxis.of(r), timeAxis.of(r), exactly(last)).Value
}

// newSeries returns an empty series for an algorithm's rows, with whatever a reader needs to compare it with the rest of
// its facet. That includes a guarantee that is no proof, unless the user has chosen the name and it is not violated.
func (f *figure) newSeries(rows, facet []*row, along []*dimension, bytes bool) chart.Series {
	first, remarks := rows[0], f.differing(rows, facet, along)
	guarantee := slices.Max(distinct(rows, (*row).guarantee)) // "unchecked" sorts after "audited"
	switch {
	case isCentral(first):
		remarks = slices.Insert(remarks, 0, "trusted server")
	case first.Guarantee == engine.NotPrivate:
		remarks = slices.Insert(remarks, 0, "not private")
	case first.Guarantee == results.Violated, first.Guarantee != engine.Proven && !first.renamed:
		remarks = slices.Insert(remarks, 0, guarantee)
	}
	if bytes && first.SelfReported {
		remarks = append(remarks, "self-reported bytes")
	}
	return chart.Series{Name: first.name, Remark: prose.Printable(strings.Join(remarks, ", ")), Style: f.style(first)}
}

// style gives an algorithm the look that it has had in the report's earlier figures, unless this figure has given that
// to another. A new one gets the look that the fewest have had.
func (f *figure) style(r *row) chart.Style {
	if at := slices.Index(f.styled, r.name); at >= 0 {
		return chart.Nth(at)
	}
	free := func(at int) bool { return at >= len(f.styled) || f.styled[at] == "" }
	place, known := f.styles[r.name]
	if !known || !free(place) {
		uses := map[int]int{}
		for _, at := range f.styles {
			uses[at]++
		}
		place = 0
		for !free(place) {
			place++
		}
		for at := place; at < chart.Colours; at++ {
			if free(at) && uses[at] < uses[place] {
				place = at
			}
		}
	}
	if !known {
		f.styles[r.name] = place
	}
	f.styled = append(f.styled, make([]string, max(0, place+1-len(f.styled)))...)
	f.styled[place] = r.name
	return chart.Nth(place)
}

// choose settles which of a facet's algorithms the figure draws. Those that have a style already keep it if they can.
func (f *figure) choose(facet, favoured []*row) {
	f.drawn = worthDrawing(facet, favoured, f.topic == errorTopic || f.topic == frontierTopic)
	f.omitted = len(distinct(facet, nameOf)) - len(f.drawn)
	styled := where(facet, func(r *row) bool {
		_, known := f.styles[r.name]
		return known
	})
	for _, r := range slices.Concat(where(facet, (*row).isUsers), styled) {
		if slices.Contains(f.drawn, r.name) {
			f.style(r)
		}
	}
}
