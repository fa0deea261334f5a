package parse

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file looks at an edge list's columns, because many tables that are no edge list have two fields to a line.

// column is one column of the sample. A line that is too short has an empty cell.
type column []string

func columnOf(data []sampleLine, index int) (cells column) {
	for _, line := range data {
		if cells = append(cells, ""); index < len(line.fields) {
			cells[len(cells)-1] = string(line.fields[index])
		}
	}
	return cells
}

func (c column) whole() bool { return all(c, func(cell string) bool { return isWhole([]byte(cell)) }) }

func (c column) words() bool {
	return all(c, func(cell string) bool { return cell != "" && !isNumber([]byte(cell)) })
}

func (c column) like(other column) bool {
	return c.whole() && other.whole() || c.words() && other.words()
}

func (c column) distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(c)))) }

// shared returns how many of the cells occur in the other column too.
func (c column) shared(other column) (count int) {
	for _, cell := range c {
		if slices.Contains(other, cell) {
			count++
		}
	}
	return count
}

// counts reports whether the cells are numbers that rise from line to line, mostly by one.
func (c column) counts() bool {
	ones, previous := 0, 0
	for row, cell := range c {
		number, err := strconv.Atoi(cell)
		if err != nil || row > 0 && number <= previous {
			return false
		}
		if row == 0 || number == previous+1 {
			ones++
		}
		previous = number
	}
	return 2*ones > len(c)
}

// skipRowNames passes over empty columns on the left, and the row numbers that pandas and R write first.
func (l *layout) skipRowNames(data []sampleLine) {
	shift := func() { l.columns = [2]int{l.columns[0] + 1, l.columns[1] + 1} }
	top := data[0].fields
	switch {
	case l.header != nil: // R gives that column no heading at all
		if len(l.header.fields) == l.width-1 && columnOf(data, 0).counts() && (len(data) > 2*mostTitles || data[0].text[0] == '"' || l.numbersRows(data)) {
			shift()
		}
	case len(data) > 2 && len(top) == l.width-1 && len(top) > 1 && data[1].text[0] == '"' && columnOf(data[1:], 0).counts():
		l.columns, l.above, l.header = [2]int{1, 2}, data[:1], &data[0]
	default:
		for l.columns[1] < l.width-1 && all(columnOf(data, l.columns[0]), func(cell string) bool { return cell == "" }) {
			shift()
		}
		if l.columns[0] == 0 && len(top) == l.width && l.width > 2 && len(top[0]) == 0 && (!isNumber(top[1]) || pandasNames(top[1:])) {
			l.columns, l.above, l.header = [2]int{1, 2}, data[:1], &data[0]
		}
	}
}

// pandasNames reports whether the fields are 0, 1, …, which pandas calls columns that have no names.
func pandasNames(fields [][]byte) bool {
	for at, field := range fields {
		if string(field) != strconv.Itoa(at) {
			return false
		}
	}
	return true
}

// numbersRows reports whether the first column counts the lines, and the next two could be the edges. A weighted
// path counts too, but there the second column follows the first.
func (l *layout) numbersRows(data []sampleLine) bool {
	first, second, third := columnOf(data, 0), columnOf(data, 1), columnOf(data, 2)
	if len(data) < 3 || !first.counts() || !second.like(third) || third.distinct() == 1 {
		return false
	}
	if len(data) <= 2*mostTitles {
		return third.shared(second) > second.shared(first)
	}
	return !second[:len(second)-1].counts()
}

var (
	arrow       = regexp.MustCompile(`^(<?[-=]+>?|→)$`)
	punctuation = regexp.MustCompile(`^(\[[^\]]*|\([^)]*|[^\[]*\]|.*[:;])$`)
	aligned     = regexp.MustCompile(`^\s*[^"\s]+ \S+ {2,}\S+ \S+`)
	notEnds     = []string{"id", "index", "edge", "edgeid", "row", "weight", "date", "time", "timestamp"}
)

// widestTable is the most numbers that a line without a known header may have before it is taken for a matrix.
const widestTable = 8

// checkColumns refuses a table whose first two columns are plainly not the ends of edges.
func (l *layout) checkColumns(data []sampleLine) error {
	if len(data) == 0 {
		return nil
	}
	fault := func(what, columns string) error {
		return failAt(data[0].number, "%s %s; if this is a table of edges, name the columns of their ends, such as --columns %s", excerpt(data[0].text), what, columns)
	}
	if l.isMatrix(data) {
		return fault("looks like a row of a matrix"+notRead, "1,2")
	}
	if l.columns != [2]int{0, 1} {
		return nil
	}
	first, second, third := columnOf(data, 0), columnOf(data, 1), columnOf(data, 2)
	var names []string
	if l.header != nil {
		names = headings(l.header.fields)
	}
	switch several := len(data) >= 3; {
	case len(names) >= 2 && slices.Contains(notEnds, names[0]) && names[0] != names[1] && (len(names) > 2 || names[1] == "label" || names[1] == "name"):
		return fault("stands under a header that has no Source and Target", "2,3")
	case l.numbersRows(data):
		return fault("seems to start with the number of its row", "2,3")
	case l.width >= 3 && all(second, arrow.MatchString), several && second.distinct() == 1 && second.words() && first.like(third) && third.distinct() > 1:
		return fault("has a second field that is not a node", "1,3")
	case several && first.distinct() == 1 && first.words() && second.whole() && third.whole() && third.distinct() > 1:
		return fault("has a first field that is not a node", "2,3")
	case len(data) > 2*mostTitles && first.counts() && second.words() && second.distinct() == len(data):
		return fault("looks like a node and its label", "1,2")
	case first.words() && l.delimiter == blanks && all(data, func(line sampleLine) bool { return aligned.Match(line.text) }):
		return fault("seems to have names with spaces, which need quotes or another delimiter", "1,2")
	case all(first, punctuation.MatchString) || all(second, punctuation.MatchString):
		return fault("has brackets or punctuation that would become part of the ids", "1,2")
	}
	return nil
}

// isMatrix reports whether the lines are all numbers, and either very long or a square with a diagonal of zeros.
func (l *layout) isMatrix(data []sampleLine) bool {
	skip := l.columns[0]
	if l.width-skip < 3 {
		return false
	}
	square := len(data) == l.width-skip
	for row, line := range data {
		if len(line.fields) != l.width || !all(line.fields[1:], isNumber) {
			return false
		}
		square = square && len(bytes.Trim(line.fields[skip+row%(l.width-skip)], "0.e+")) == 0
	}
	return square || l.width > widestTable
}

// listsNeighbors reports whether the lines differ in length, and their further fields are mostly ids too.
func listsNeighbors(data []sampleLine) bool {
	ids := slices.Concat(columnOf(data, 0), columnOf(data, 1))
	var further column
	widths := map[int]bool{}
	for _, line := range data {
		widths[len(line.fields)] = true
		for _, field := range line.fields[min(2, len(line.fields)):min(6, len(line.fields))] {
			further = append(further, string(field))
		}
	}
	return len(widths) >= 3 && further.words() && 10*further.shared(ids) > len(further)
}

// checkDelimiter refuses a delimiter that leaves another in every first id and in no second one: the line may as
// well be two ids and then a column that happens to contain this delimiter.
func (l *layout) checkDelimiter(data []sampleLine) error {
	if l.delimiter == blanks || len(data) < 2 || l.numeric || bytes.HasPrefix(data[0].text, []byte(`"`)) {
		return nil
	}
	for _, other := range []delimiter{',', ';', blanks} {
		has := func(cell string) bool { return strings.ContainsRune(cell, rune(other)) }
		headed := l.header != nil && len(l.header.fields) > 1 && !has(string(l.header.fields[0]))
		if !headed && all(columnOf(data, 0), has) && !slices.ContainsFunc(columnOf(data, 1), has) {
			return failAt(data[0].number, "%s could be split at %vs or at %vs; say which with --delimiter %[2]v or --delimiter %[3]v", excerpt(data[0].text), l.delimiter, other)
		}
	}
	return nil
}
