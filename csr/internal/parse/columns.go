package parse

import (
	"regexp"
	"slices"
	"strconv"
)

type kind int

const (
	numerals  kind = iota // whole numbers
	fractions             // numbers, some of them not whole
	texts
	noIDs // dates, times of day, arrows, or nothing
)

var noID = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T].*)?|\d\d?:\d\d(:\d\d\S*)?|<?[-=]+>?|→|)$`)

func kindOf(cell []byte) kind {
	switch {
	case isWhole(cell):
		return numerals
	case isNumber(cell):
		return fractions
	case noID.Match(cell):
		return noIDs
	}
	return texts
}

// column is what some rows of a table show of one column.
type column struct {
	index       int
	heading     heading
	kind        kind
	cells       []string       // empty where a line is too short
	values      map[string]int // how often each occurs
	sorted      []float64      // the cells as numbers
	consecutive bool           // they rise from line to line, mostly by one
}

func (l *layout) column(rows []sampleLine, index int) *column {
	c := &column{index: index, heading: l.heading(index), values: map[string]int{}}
	var kinds [noIDs + 1]int
	steps := 1
	for row, line := range rows {
		cell := string(line.cell(index))
		number, _ := strconv.ParseFloat(cell, 64)
		if row > 0 && number == c.sorted[row-1]+1 {
			steps++
		}
		if row < sampleSize {
			kinds[kindOf(line.cell(index))]++
		}
		c.cells, c.sorted = append(c.cells, cell), append(c.sorted, number)
		c.values[cell]++
	}
	c.kind = kind(slices.Index(kinds[:], slices.Max(kinds[:])))
	if c.kind == numerals && 10*kinds[fractions] > kinds[numerals] {
		c.kind = fractions
	}
	c.consecutive = c.kind == numerals && c.unique() && slices.IsSorted(c.sorted) && 2*steps > max(4, len(rows))
	slices.Sort(c.sorted)
	return c
}

func (c *column) unique() bool { return len(c.values) == len(c.cells) }

func (c *column) within(low, high float64) bool {
	return c.kind == numerals && c.sorted[0] >= low && c.sorted[len(c.sorted)-1] <= high
}

// isRating reports whether the cells could be ratings or signs, which match small ids by chance.
func (c *column) isRating() bool { return c.within(-5, 5) || c.within(0, 10) }

// isTime reports whether the cells are dates such as 20240131, or Unix times in seconds or a smaller unit.
func (c *column) isTime() bool {
	isUnixTime := func(unit float64) bool { return c.within(6e8*unit, 22e8*unit) }
	return c.within(1900e4, 2100e4) || slices.ContainsFunc([]float64{1, 1e3, 1e6, 1e9}, isUnixTime)
}

func (c *column) isDated() bool   { return c.isTime() || c.within(1900, 2100) }
func (c *column) isOneWord() bool { return c.kind == texts && len(c.values) == 1 && len(c.cells) > 2 }

// An overlap above byChance is unlikely between columns that have nothing to do with each other.
const byChance = 0.25

// pair is two columns.
type pair [2]*column

// overlap is the share of the columns' values that both have, as the two ends of edges do.
func (p pair) overlap() float64 {
	a, b, shared := p[0], p[1], 0
	for value := range a.values {
		shared += min(1, b.values[value])
	}
	share := float64(shared) / float64(len(a.values)+len(b.values)-shared)
	// The first lines of a large graph repeat few ids, so ranges count too, and so does any sharing of words.
	if a.kind == numerals && b.kind == numerals && min(len(a.values), len(b.values)) > 50 {
		low, high := len(a.cells)/20, len(a.cells)-len(a.cells)/20
		common := min(a.sorted[high], b.sorted[high]) - max(a.sorted[low], b.sorted[low])
		share = max(share, common/(max(a.sorted[high], b.sorted[high])-min(a.sorted[low], b.sorted[low])+1))
	} else if a.kind == texts && b.kind == texts && shared > 1 {
		share += byChance
	}
	if p.hasTooManyLoops() {
		share /= 3
	}
	if p.areTwins() {
		share += 2 * byChance
	}
	return share
}

// hasTooManyLoops reports whether the columns agree as often as unrelated ones do, or as copies. Few edges are loops.
func (p pair) hasTooManyLoops() bool {
	rows, loops, byAccident := float64(len(p[0].cells)), 0.0, 0.0
	for row, cell := range p[0].cells {
		byAccident += float64(p[1].values[cell]) / rows
		if cell == p[1].cells[row] {
			loops++
		}
	}
	return loops > 0 && 3*loops >= byAccident && (loops < 4*byAccident+2 || 5*loops > rows)
}

// areTwins reports whether the headings name one kind of thing, as author1 and author2 do.
func (p pair) areTwins() bool {
	return p[0].heading != "" && p[1].heading != "" && p[0].heading.stem() == p[1].heading.stem()
}

// isAlike reports whether the columns could draw on one set of ids.
func (p pair) isAlike() bool {
	return p[0].kind == p[1].kind && p[0].kind != fractions && p[0].isDated() == p[1].isDated()
}

// isRing reports whether each edge starts where the last one ended, and some edge leads back.
func (p pair) isRing() bool {
	return slices.Equal(p[0].cells[1:], p[1].cells[:len(p[1].cells)-1]) && !p[1].consecutive
}

func (p pair) repeatsHeading() bool { return p[0].heading == p[1].heading }
func (p pair) namesNodes() bool     { return p[0].heading.namesNode() && p[1].heading.namesNode() }
func (p pair) indices() [2]int      { return [2]int{p[0].index, p[1].index} }
