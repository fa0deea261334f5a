package parse

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// This file recognises the tables that are no list of edges, though their lines have two fields or more.

const spacedNames = "names with spaces, which need quotes or another delimiter"

// findLists returns AdjacencyList or SIF if the lines differ in length and their further fields are ids too, or if
// they fit the format that the file's name or comments suggest. It returns "" for a table.
func (l *layout) findLists(rows []sampleLine, options Options) (Format, error) {
	suggested := options.suggested
	titles := slices.IndexFunc(rows, func(line sampleLine) bool { return len(line.fields) >= l.width })
	if suggested != AdjacencyList && suggested != SIF && all(rows[max(0, min(titles, mostTitles)):], func(line sampleLine) bool { return len(line.fields) == l.width }) {
		return "", nil
	}
	heads, seconds, widths, further := columnOf(rows, 0), columnOf(rows, 1), map[int]int{}, map[string]bool{}
	known, widest, repeats := 0, 0, false
	for _, line := range rows {
		fields := uncommented(line.fields)
		widths[len(fields)], widest = widths[len(fields)]+1, max(widest, len(fields))
		for _, field := range fields[min(2, len(fields)):min(8, len(fields))] {
			repeats = repeats || bytes.Equal(field, fields[1]) || len(fields) == 3 && bytes.Equal(fields[0], fields[1])
			if id := string(field); !further[id] && id != "" {
				further[id], known = true, known+min(1, heads.values[id]+seconds.values[id])
			}
		}
	}
	wordy, ragged := heads.kind == texts, len(widths) > 2
	relations := all(seconds.cells, func(cell string) bool { return heads.values[cell] == 0 && !further[cell] && !isNumber([]byte(cell)) })
	switch lists := heads.unique() && !repeats; {
	case relations && widths[2] == 0 && widest > 2 && (suggested == SIF || known > 1 && len(seconds.values) < len(rows)):
		return SIF, nil
	case options.stamped, suggested == AdjacencyList && (lists || ragged),
		lists && widest > 2 && ragged && 4*widths[l.width] <= 3*len(rows) && (2*known >= len(further) || heads.counter && len(rows) > sampleSize):
		l.closed = options.stamped || wordy && l.delimiter == blanks
		return AdjacencyList, nil
	case len(widths) == 1 || widest < 3:
		return "", nil
	case ragged && !wordy && widest > 4 && all(rows[1:], func(line sampleLine) bool { return naturals(bytes.Join(line.fields, []byte(" "))) != nil }),
		wordy && 10*known > len(further) && (ragged || l.delimiter == blanks && widths[2] > 0),
		lists && ragged && 2*known >= len(further), lists && widths[2] > 0 && known == len(further) && len(rows) > 2:
		also := ""
		if wordy && l.delimiter == blanks {
			also = ", or have " + spacedNames
		}
		return "", failAt(rows[0].number, "the lines differ in length, so they may be adjacency lists%s; pass --input-format adjlist for a node and its neighbours on each line, or name the columns of an edge's ends, such as --columns 1,2", also)
	}
	return "", nil
}

// widestTable is the most numbers that a line without headings may have before it is taken for a matrix.
const widestTable = 8

// isMatrix reports whether the rows, after a label or none, are numbers: in a square with a diagonal of zeros or
// with its labels as headings, only zeros and ones, or very many. The first row may be names.
func (l *layout) isMatrix(rows []sampleLine, labels int) bool {
	size := l.width - labels
	if size < 3 {
		return false
	}
	if len(rows) == size+1 || len(rows) > 3 {
		rows = rows[min(1, max(0, len(rows)-size)):]
	}
	square, binary := len(rows) == size, len(rows) > 2
	mirrored := labels == 1 && l.header != nil && slices.ContainsFunc(l.header.fields, func(name []byte) bool { return bytes.Equal(name, rows[0].cell(0)) })
	for row, line := range rows {
		if len(line.fields) != l.width || !square && !binary && size <= widestTable || !all(line.fields[labels:], isNumber) {
			return false
		}
		square = square && (mirrored || isZero(line.fields[labels+row%size]))
		binary = binary && all(line.fields[labels:], func(cell []byte) bool { return isZero(cell) || string(cell) == "1" || string(cell) == "1.0" })
	}
	return square || binary || size > widestTable && (l.headings == nil || len(rows) <= size)
}

var (
	punctuation = regexp.MustCompile(`^(\[[^\]]*|\([^)]*|[^\[]*\]|.*[:;])$`)
	aligned     = regexp.MustCompile(`^\s*[^"\s]+ \S+ {2,}\S+ \S+`)
)

// checkShape refuses matrices, tables of nodes, and lines that the delimiter splits in the wrong places.
func (l *layout) checkShape(rows []sampleLine) error {
	first, second := columnOf(rows[:min(len(rows), sampleSize)], l.columns[0]), columnOf(rows[:min(len(rows), sampleSize)], l.columns[1])
	var what string
	switch {
	case l.isMatrix(rows, 0) || l.isMatrix(rows, 1):
		what = "looks like a row of a matrix; pass --input-format matrix for an adjacency matrix, or --columns 1,2 for an edge and its attributes"
	case l.width == 2 && l.heading(0).isAttribute() && slices.Contains([]heading{"label", "name"}, l.heading(1)),
		l.width == 2 && len(rows) > 2*mostTitles && first.counter && second.kind == texts && second.unique():
		what = "looks like a node and its label, with no Source and Target; name the file of the edges, or pass --columns 1,2 if this is it"
	case first.kind == texts && l.delimiter == blanks && all(rows, func(line sampleLine) bool { return aligned.Match(line.text) }):
		what = "seems to have " + spacedNames
	case all(first.cells, punctuation.MatchString) || all(second.cells, punctuation.MatchString):
		what = "has brackets or punctuation that would become part of the ids; remove them, or pass --columns 1,2 if they belong there"
	default:
		return nil
	}
	return failAt(rows[0].number, "%s %s", excerpt(rows[0].text), what)
}

// checkSplit refuses spaces that leave far more words than headings, and a delimiter that leaves another in every
// first id and in no second one: the line may as well be two ids and then a column that contains this delimiter.
func (l *layout) checkSplit(rows []sampleLine, options Options, named bool) error {
	if l.delimiter == blanks && l.header != nil && options.Columns[0] == "" && len(l.headings) < l.width-1 && kindOf(rows[0].cell(1)) == texts && kindOf(rows[0].cell(2)) == texts {
		return failAt(rows[0].number, "%s has more fields than the header, so it seems to have %s", excerpt(rows[0].text), spacedNames)
	}
	if named || options.Delimiter != 0 || l.delimiter == blanks || len(rows) < 2 || isNumber(rows[0].cell(0)) || bytes.HasPrefix(rows[0].text, []byte(`"`)) {
		return nil
	}
	first, second := columnOf(rows, 0), columnOf(rows, 1)
	for _, other := range []delimiter{',', ';', blanks} {
		has := func(cell string) bool { return strings.ContainsRune(cell, rune(other)) }
		headed := l.header != nil && len(l.header.fields) > 1 && !has(string(l.header.fields[0]))
		if !headed && first.kind == texts && all(first.cells, has) && !slices.ContainsFunc(second.cells, has) {
			return failAt(rows[0].number, "%s could be split at %vs or at %vs; say which with --delimiter %[2]v or --delimiter %[3]v", excerpt(rows[0].text), l.delimiter, other)
		}
	}
	return nil
}
