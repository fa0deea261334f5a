package parse

import (
	"fmt"
	"slices"
)

// This file chooses the columns that hold the ends of edges, where no flag and no Source and Target name them. They
// are the first two that could be ids. Another pair takes their place only for a reason, and gets a warning otherwise.

// reason is why one of the first two columns may be no end: what it holds instead, as a warning says it.
type reason string

const (
	holdsFractions  reason = "fractions"
	holdsTimes      reason = "times"
	holdsYears      reason = "years"
	holdsRowNumbers reason = "row numbers"
	holdsRelation   reason = "a relation"
	namesOtherThing reason = "another kind of thing, by its heading"
)

// reasonAgainst returns why the column c of the first pair should give way to the rival pair, or "".
func reasonAgainst(c *column, first, rival pair) reason {
	a, b := len(rival[0].values), len(rival[1].values)
	amongWords := rival[0].kind == texts && first.overlap() == 0
	fewWords := 10*len(c.values) < max(a, b) || c == first[1] && amongWords && 3*len(c.values) <= a+b
	misnamedRating := rival.repeatsHeading() && rival[1].isRating()
	switch {
	case c.kind == fractions:
		return holdsFractions
	case c.isTime():
		return holdsTimes
	case c.isDated():
		return holdsYears
	case rival.areTwins() && rival[0].index <= first[1].index && first.overlap() == 0 && !misnamedRating:
		return namesOtherThing
	case c.consecutive:
		return holdsRowNumbers
	case c.isOneWord(), c.kind == texts && fewWords:
		return holdsRelation
	}
	return ""
}

// reading is a choice of columns, and the warning that goes with it.
type reading struct {
	columns [2]int
	warning string
	reason  reason // against the first two columns; without one, rows from elsewhere in the file may change the warning
}

func doubtful(taken, other [2]int, why string) reading {
	const form = "the ends of edges are read from columns %d and %d, but could be %d and %d, since %s; " +
		"pass --columns %[3]d,%[4]d for those, or --columns %[1]d,%[2]d to confirm these"
	return reading{columns: taken, warning: fmt.Sprintf(form, taken[0]+1, taken[1]+1, other[0]+1, other[1]+1, why)}
}

// compare weighs a rival against the first pair. It returns false if nothing speaks for the rival.
func compare(first, rival pair) (r reading, suggested bool) {
	displaced := first[slices.IndexFunc(first[:], func(c *column) bool { return c != rival[0] })]
	replacesBoth := rival[0].index > first[1].index
	against, shared, held := reasonAgainst(displaced, first, rival), rival.overlap(), first.overlap()
	if replacesBoth && (rival[0].isDated() || rival.hasTooManyLoops()) {
		return r, false // two weights or two times
	}
	if replacesBoth && (displaced.isDated() || against == holdsFractions) {
		held = 0 // a start and an end overlap too
	}
	better, muchBetter := shared > max(byChance, 0.9*held), shared > max(byChance, 2*held)
	rated, small := rival[1].isRating(), len(displaced.cells) <= fewRows
	weighted := rated && !small // a few small ids would not fill so many rows
	// moves is whether the rival is taken, and plausible whether it deserves a warning even with little overlap.
	moves, plausible := muchBetter, held <= byChance && !weighted
	switch against {
	case "":
		byAccident := rated && rival[0] != first[1] || replacesBoth && held > 0
		isKey := displaced == first[0] && displaced.unique()
		r = doubtful(first.indices(), rival.indices(), "those have more values in common")
		return r, !byAccident && (muchBetter || better && isKey)
	case holdsFractions:
		moves, plausible = muchBetter || !rated, true
	case holdsTimes:
		plausible = held <= byChance
	case holdsRelation:
		moves = moves && (displaced == first[1] || displaced.isOneWord())
	case holdsRowNumbers:
		regular := rival[0].consecutive || rival[1].consecutive || len(rival[1].values) == 1
		headedAsEnds := first.namesNodes() && !rival[1].heading.namesNode()
		headedAsAmount := rival[1].heading.is(plural) && !first[1].heading.is(plural)
		skipsMore := displaced == first[1] && rival[1].index > displaced.index+1
		moves = moves && !regular && !headedAsEnds && !headedAsAmount && !skipsMore && (!small || !rated)
		plausible = displaced == first[0] && !first.isRing() && !headedAsEnds || !first.isAlike()
	}
	moves = moves && (!replacesBoth || !first.namesNodes() && !first.areTwins() || against == holdsRowNumbers)
	number := displaced.index + 1
	r = doubtful(first.indices(), rival.indices(), fmt.Sprintf("column %d may hold %s", number, against))
	certain := against == holdsFractions || against == holdsTimes && !replacesBoth && !rival[0].isDated() ||
		against == namesOtherThing && !rival.repeatsHeading()
	if moves && certain {
		r = reading{columns: rival.indices()}
	} else if moves {
		r = doubtful(rival.indices(), first.indices(), fmt.Sprintf("column %d only seems to hold %s", number, against))
	}
	r.reason = against
	return r, moves || better || plausible
}

// chooseColumns weighs the columns from l.start on.
func (l *layout) chooseColumns(rows []sampleLine) reading {
	var ids []*column
	for index := l.start; index < min(l.width, l.start+mostColumns); index++ {
		c := l.column(rows, index)
		numbersRows := c.consecutive && c.heading.is(counter) && !slices.ContainsFunc(l.headings, heading.isColumn)
		if c.kind != noIDs && !c.heading.is(attribute) && !numbersRows {
			ids = append(ids, c)
		}
	}
	leading := [2]int{l.start, l.start + 1}
	lesser, hasLesser := l.lesserEnds()
	named := len(ids) >= 2 && pair(ids).namesNodes()
	related := len(ids) >= 2 && pair(ids).overlap() > byChance && l.heading(l.start) != "id"
	period := hasLesser && l.heading(lesser[0]) == "start" && related && !pair(ids).hasTooManyLoops()
	if hasLesser && !named && !period {
		return reading{columns: lesser}
	} else if len(ids) < 2 {
		return doubtful(leading, [2]int{l.start + 1, l.start + 2}, "no two columns look like ids")
	}
	first := pair(ids)
	best, most := reading{columns: first.indices()}, -1.0
	if first.indices() != leading && l.headings != nil && !named && !related {
		best = doubtful(first.indices(), leading, "the headings leave it open")
	}
	for at, a := range ids {
		for _, b := range ids[max(2, at+1):] {
			rival := pair{a, b}
			keepsNoID := at == 0 && (a.isOneWord() || a.consecutive && len(ids) > 3 && pair(ids[1:]).isAlike())
			if !rival.isAlike() || keepsNoID {
				continue
			}
			r, suggested := compare(first, rival)
			// A mere doubt about the second column must not hide a reason against the first.
			if suggested && r.reason != "" && (at > 0 || r.columns != first.indices()) {
				return r
			} else if suggested && rival.overlap() > most {
				best, most = r, rival.overlap()
			}
		}
	}
	return best
}

// warnOfColumns weighs the columns again where it can, on lines from all over the file. The first lines of a sorted
// file show only a few ids of one column.
func (e *edgeList) warnOfColumns() {
	e.splitAll(e.spread.lines)
	rows := slices.DeleteFunc(e.spread.lines, func(line sampleLine) bool { return len(line.fields) != e.width })
	if len(rows) >= sampleSize {
		again := e.chooseColumns(rows)
		if again.columns != e.columns {
			again = doubtful(e.columns, again.columns, "later lines suggest those")
		}
		e.warning = again.warning
	}
	if e.warning != "" {
		e.warn("%s", e.warning)
	}
}
