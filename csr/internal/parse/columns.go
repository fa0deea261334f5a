package parse

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// This file chooses the two columns that hold the ends of edges. Ends draw on one set of ids, which times, row
// numbers, weights and relations do not. Users and items do not either, so the first two columns that could be
// ids stand until another pair shows clearly more kinship.

type kind int

const (
	numerals  kind = iota // whole numbers
	fractions             // numbers, some of them not whole
	texts
	noIDs // dates, times of day, arrows, or nothing
)

var noID = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T].*)?|\d\d?:\d\d(:\d\d\S*)?|<?[-=]+>?|→|)$`)

func kindOf(cell []byte) kind {
	switch _, plain := natural(cell); {
	case plain || isWhole(cell):
		return numerals
	case isNumber(cell):
		return fractions
	case noID.Match(cell):
		return noIDs
	}
	return texts
}

// column is what the first lines of a table show of one column.
type column struct {
	index   int
	heading heading
	kind    kind
	cells   []string       // empty where a line is too short
	values  map[string]int // how often each occurs
	sorted  []float64      // the cells, if they are numerals
	counter bool           // they rise from line to line, mostly by one
}

func columnOf(rows []sampleLine, index int) *column {
	c := &column{index: index, values: map[string]int{}}
	var kinds [noIDs + 1]int
	for row, line := range rows {
		cell := line.cell(index)
		if c.cells = append(c.cells, string(cell)); row < sampleSize {
			kinds[kindOf(cell)]++
		}
		c.values[c.cells[row]]++
	}
	if c.kind = kind(slices.Index(kinds[:], slices.Max(kinds[:]))); c.kind == numerals && 10*kinds[fractions] > kinds[numerals] {
		c.kind = fractions
	}
	ones := 1
	for row := 0; row < len(rows) && c.kind == numerals; row++ {
		number, _ := strconv.ParseFloat(c.cells[row], 64)
		if c.sorted = append(c.sorted, number); row > 0 && number == c.sorted[row-1]+1 {
			ones++
		}
	}
	c.counter = c.unique() && slices.IsSorted(c.sorted) && 2*ones > len(rows) && len(rows) > 2
	slices.Sort(c.sorted)
	return c
}

func (c *column) unique() bool { return len(c.values) == len(c.cells) }

func (c *column) within(low, high float64) bool {
	return c.kind == numerals && c.sorted[0] >= low && c.sorted[len(c.sorted)-1] <= high
}

// graded reports whether the cells could be ratings or signs, which match small ids by chance.
func (c *column) graded() bool { return c.within(-5, 5) || c.within(0, 10) }

// unlikely reports whether the cells are rarely ids: fractions, a keyword, years, dates such as 20240131, or
// Unix times in seconds or a smaller unit.
func (c *column) unlikely() bool {
	return c.kind == fractions || c.kind == texts && len(c.values) == 1 && len(c.cells) > 2 || c.within(1900, 2100) || c.within(1900e4, 2100e4) ||
		slices.ContainsFunc([]float64{1, 1e3, 1e6, 1e9}, func(unit float64) bool { return c.within(6e8*unit, 22e8*unit) })
}

// ends is two columns.
type ends [2]*column

func (e ends) String() string { return fmt.Sprintf("%d,%d", e[0].index+1, e[1].index+1) }

func (e ends) twins() bool {
	return e[0].heading != "" && e[1].heading != "" && e[0].heading.stem() == e[1].heading.stem()
}

// repeats counts the lines whose two values an earlier line has too.
func (e ends) repeats() int {
	pairs := map[[2]string]bool{}
	for row, cell := range e[0].cells {
		pairs[[2]string{cell, e[1].cells[row]}] = true
	}
	return len(e[0].cells) - len(pairs)
}

// Kinship above akin is more than chance.
const akin = 0.25

// kinship is the share of the columns' values that both have. In a large graph the first lines repeat few ids,
// so the overlap of two ranges, less their outliers, counts too, and so does any sharing of words. Few edges are
// loops, so it falls if lines have one value in both columns as often as chance would have it.
func (e ends) kinship() (kin float64) {
	a, b := e[0], e[1]
	var shared, loops, chance float64
	for value, count := range a.values {
		shared, chance = shared+float64(min(1, b.values[value])), chance+float64(count*b.values[value])/float64(len(a.cells))
	}
	for row := range a.cells {
		if a.cells[row] == b.cells[row] {
			loops++
		}
	}
	kin = shared / (float64(len(a.values)+len(b.values)) - shared)
	if n := len(a.cells); a.kind == numerals && b.kind == numerals && min(len(a.values), len(b.values)) > 50 {
		low, high := [2]float64{a.sorted[n/20], b.sorted[n/20]}, [2]float64{a.sorted[n-n/20], b.sorted[n-n/20]}
		kin = max(kin, (min(high[0], high[1])-max(low[0], low[1]))/(max(high[0], high[1])-min(low[0], low[1])+1))
	} else if a.kind == texts && b.kind == texts && shared > 1 {
		kin += akin
	}
	if loops > 0 && 3*loops >= chance && (loops < 4*chance+2 || 5*loops > float64(len(a.cells))) {
		kin /= 3
	}
	if e.twins() {
		kin += 2 * akin
	}
	return kin
}

// challenge returns the kinship of a rival pair if it is enough to displace the first pair, and whether that is sure.
func (e ends) challenge(first ends) (kin float64, sure bool) {
	displaced := slices.DeleteFunc(slices.Clone(first[:]), func(c *column) bool { return slices.Contains(e[:], c) })
	if len(displaced) == 0 || e[0].kind != e[1].kind || e[0].counter || e[1].counter || e[0].unlikely() != e[1].unlikely() ||
		e[0].unlikely() && (e[0].kind != numerals || len(displaced) == 2) {
		return 0, false
	}
	c, kin, held := displaced[0], e.kinship(), first.kinship()
	if kin > akin && !c.unlikely() && 3*len(c.values) < 2*len(c.cells) && first.repeats() == 0 && 20*e.repeats() > len(c.cells) {
		kin /= 3 // a user rates an item once, and gives one rating often
	}
	keywords := c.kind == texts && 10*len(c.values) < min(len(e[0].values), len(e[1].values))
	switch {
	case (c.unlikely() || keywords || c.counter && len(c.cells) > 2*mostTitles) && !first.twins():
		if sure, held = kin > akin && (c.unlikely() || kin > 2*held && (c.counter || c == first[1])), 0; !e[1].graded() {
			kin = max(kin, akin+0.01) // the first pair is in doubt even if no other is better
		}
	case e[1].graded() && e[0] == first[0], len(displaced) == 2 && held > 0:
		return 0, false
	case e[1].graded() || len(displaced) == 2:
		kin, held = kin/2, 2*held
	case c.unique() && c.kind == numerals: // row numbers in any order match ids by chance
		sure = c.counter && kin > 2*held
	default:
		relation := c == first[1] && e[0].kind == texts && 3*len(c.values) <= len(e[0].values)+len(e[1].values)
		sure, held = held == 0 && (relation || e.twins()), 2*held
	}
	if kin <= max(akin, held) {
		return 0, false
	}
	return kin, sure
}

// mostColumns is how many columns of a table are weighed.
const mostColumns = 16

// choice is the columns that some rows point to.
type choice struct {
	columns [2]int
	doubt   error // why they must not be taken without asking
	open    bool  // other rows could point elsewhere
}

// chooseColumns weighs the columns from l.start on.
func (l *layout) chooseColumns(rows []sampleLine) choice {
	fault := func(what string, columns ...any) error {
		return failAt(l.top.number, "%s "+what, append([]any{excerpt(l.top.text)}, columns...)...)
	}
	var possible []*column
	for index := l.start; index < min(l.width, l.start+mostColumns); index++ {
		c := columnOf(rows, index)
		if c.heading = l.heading(index); c.kind != noIDs && !c.heading.isAttribute() {
			possible = append(possible, c)
		}
	}
	if len(possible) < 2 {
		return choice{doubt: fault("has no Source and Target, and no two columns that look like ids; if this is a table of edges, name the columns of their ends with --columns")}
	}
	first := ends(possible)
	best, kin, sure, rivals := first, 0.0, false, 0
	for next, a := range possible {
		for _, b := range possible[next+1:] {
			k, s := ends{a, b}.challenge(first)
			if k > kin/2 {
				rivals++
			}
			if k > kin {
				best, kin, sure = ends{a, b}, k, s
			}
		}
	}
	c := choice{columns: [2]int{first[0].index, first[1].index}, open: !first[0].counter && !all(possible[2:], (*column).graded)}
	switch {
	case sure && rivals == 1 && (l.heading(l.start) != "id" || best.twins()):
		return choice{columns: [2]int{best[0].index, best[1].index}}
	case rivals > 0 && l.delimiter == blanks && len(possible) > 3 && all(possible[:4], func(c *column) bool { return c.kind == texts }):
		c.doubt = fault("seems to have " + spacedNames + "; if each word is a column, name the ends with --columns")
	case rivals > 0:
		c.doubt = fault(otherEnds, best, first)
	case first[1].index != l.start+1 && (first.kinship() <= akin || l.heading(l.start) == "id" && !first.twins()):
		c.doubt, c.open = fault("has no Source and Target, and its first two columns are not both ids; if this is a table of edges, name the columns of their ends, such as --columns %v", first), true
	default:
		c.open = c.open && first.kinship() < 2*akin
	}
	return c
}

const otherEnds = "seems to have the ends of its edge in the columns %[2]v, and not %[3]v; say which with --columns %[2]v or --columns %[3]v"

// checkColumns weighs the columns again, on lines from all over the file. The first lines of a sorted file show
// only a few ids of one column.
func (e *edgeList) checkColumns() error {
	e.splitAll(e.spread.lines)
	rows := slices.DeleteFunc(e.spread.lines, func(line sampleLine) bool { return len(line.fields) != e.width })
	if len(rows) < sampleSize {
		return e.doubt
	}
	again := e.chooseColumns(rows)
	if again.doubt == nil && again.columns != e.columns {
		return failAt(e.top.number, "%s "+otherEnds, excerpt(e.top.text), ends{{index: again.columns[0]}, {index: again.columns[1]}}, ends{{index: e.columns[0]}, {index: e.columns[1]}})
	}
	return again.doubt
}
