package parse

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// This file recognises the tables that are no list of edges, though their lines have two fields or more.

const (
	spacedNames  = "names with spaces, which need quotes or another delimiter"
	guessedLists = "the lines are read as %s, but could be edges; pass --columns 1,2 for those, or --input-format %s"
	listsRemedy  = "pass --input-format adjlist for a node and its neighbours on each line, or --columns 1,2 for edges"
)

// findLists changes the format to AdjacencyList or SIF if the lines fit what the file's name or comments suggest, or
// if they differ in length and their further fields are ids too.
func (e *edgeList) findLists(rows []sampleLine) error {
	suggested, detects := e.options.suggested, e.free && e.options.Format == ""
	if (detects || e.Format == AdjacencyList) && e.hasCommaLists(rows) {
		if detects && suggested != AdjacencyList {
			e.warn(guessedLists, "adjacency lists", AdjacencyList)
		}
		e.Format, e.commaLists = AdjacencyList, true
		return nil
	}
	titles := slices.IndexFunc(rows, func(line sampleLine) bool { return len(line.fields) >= e.width })
	isTable := all(rows[max(0, min(titles, mostTitles)):], e.isFull)
	unnamed := suggested != AdjacencyList && suggested != SIF
	plainlyEdges := e.width <= 2 || !isNumber(rows[0].cell(0)) && isNumber(rows[len(rows)-1].cell(0)) // under a header
	if !detects || isTable && (unnamed || e.options.hinted && plainlyEdges) {
		return nil
	}
	heads, seconds := e.column(rows, 0), e.column(rows, 1)
	widths, further := map[int]int{}, map[string]bool{}
	known, widest := 0, 0 // known is how many of the further fields are ids of the first two columns
	couldBeLists := heads.unique()
	for _, line := range rows {
		fields := uncommented(line.fields)
		widths[len(fields)]++
		widest = max(widest, len(fields))
		for _, field := range fields[min(2, len(fields)):min(8, len(fields))] {
			repeats := bytes.Equal(field, fields[1]) || len(fields) == 3 && bytes.Equal(fields[0], fields[1])
			isWeight := heads.kind != fractions && kindOf(field) == fractions
			couldBeLists = couldBeLists && !repeats && !isWeight
			if id := string(field); !further[id] && id != "" {
				further[id] = true
				known += min(1, heads.values[id]+seconds.values[id])
			}
		}
	}
	isRelation := func(cell string) bool { return heads.values[cell] == 0 && !further[cell] && !isNumber([]byte(cell)) }
	couldBeSIF := widths[2] == 0 && widest > 2 && all(seconds.cells, isRelation)
	ragged, mostlyIDs, spaced := len(widths) > 2, 2*known >= len(further), heads.kind == texts && e.delimiter == blanks
	namedLists := suggested == AdjacencyList && (couldBeLists || ragged)
	evidentLists := couldBeLists && ragged && 4*widths[e.width] <= 3*len(rows) &&
		(mostlyIDs || heads.consecutive && len(rows) > sampleSize)
	longNumbers := widest > 4 && all(rows[1:], sampleLine.isWholeNumbers)
	moreNames := heads.kind == texts && 10*known > len(further)
	switch {
	case couldBeSIF && suggested == SIF:
		e.Format = SIF
	case couldBeSIF && known > 1 && !seconds.unique():
		e.Format = SIF
		e.warn(guessedLists, "SIF", SIF)
	case e.options.stamped, namedLists, evidentLists && widths[1] > 0:
		e.Format, e.closed = AdjacencyList, e.options.stamped || spaced && !namedLists
	case len(widths) == 1 || widest < 3:
	case evidentLists:
		e.Format, e.closed = AdjacencyList, spaced
		e.warn(guessedLists, "adjacency lists", AdjacencyList)
	case spaced && moreNames && (ragged || widths[2] > 0):
		return failAt(rows[0].number, "the lines differ in length, so they may be adjacency lists, or have %s; "+
			"quote such names, or %s", spacedNames, listsRemedy)
	case ragged && (longNumbers || moreNames || couldBeLists && mostlyIDs):
		return failAt(rows[0].number, "the lines differ in length, so they may be adjacency lists; %s", listsRemedy)
	case couldBeLists && widths[2] > 0 && known == len(further) && len(rows) > 2:
		e.warn("the lines are read as edges, but could be adjacency lists; %s", listsRemedy)
	}
	return nil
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
	if len(rows) > size {
		rows = rows[1:]
	}
	isLabel := func(name []byte) bool { return bytes.Equal(name, rows[0].cell(0)) }
	isBit := func(cell []byte) bool { return isZero(cell) || string(cell) == "1" || string(cell) == "1.0" }
	mirrored := labels == 1 && l.header != nil && slices.ContainsFunc(l.header.fields, isLabel)
	square, binary := len(rows) == size, len(rows) > 2 && len(l.column(rows, 1).values) > 1
	wide := size > widestTable && (l.headings == nil || len(rows) <= size)
	for row, line := range rows {
		if !square && !binary && !wide || !l.isFull(line) || !all(line.fields[labels:], isNumber) {
			return false
		}
		square = square && (mirrored || isZero(line.fields[labels+row%size]))
		binary = binary && all(line.fields[labels:], isBit)
	}
	return square || binary || wide
}

// listsNodes reports whether the table is headed as one of nodes, or has only a number and a name on each line.
func (l *layout) listsNodes(first, second *column) bool {
	labelled := l.heading(1) == "label" || l.heading(1) == "name"
	described := l.heading(0) == "id" && (labelled || l.heading(1).is(attribute) && !l.heading(1).namesNode())
	if l.width > 2 {
		ends := pair{{heading: l.heading(l.columns[0])}, {heading: l.heading(l.columns[1])}}
		return described && !ends.namesNodes() && !ends.areTwins()
	}
	numbered := len(first.cells) > fewRows && first.consecutive && second.kind == texts && second.unique()
	return numbered || labelled && l.heading(0).is(attribute)
}

var (
	punctuation = regexp.MustCompile(`^(\[[^\]]*|\([^)]*|[^\[]*\]|.*[:;])$`)
	aligned     = regexp.MustCompile(`^\s*[^"\s]+ \S+ {2,}\S+ \S+`)
)

// checkShape refuses a table whose columns nobody has named, if it is evidently something else than edges.
func (e *edgeList) checkShape(rows []sampleLine) error {
	if !e.free {
		return nil
	}
	top, few := rows[0], rows[:min(len(rows), sampleSize)]
	first, second := e.column(few, e.start), e.column(few, e.start+1)
	isAligned := func(line sampleLine) bool { return aligned.Match(line.start()) }
	isText := func(field []byte) bool { return kindOf(field) == texts }
	isTelling := func(h heading) bool { return len(h) > 2 && h.isFamiliar() }
	fullNames := e.warning != "" && e.columns[1] == e.start+1 && len(top.fields) > 3 && all(top.fields[:4], isText)
	alone := len(rows) == 1 && e.first == nil && len(e.above) == 0 && e.options.Header == Detect
	var what string
	switch {
	case alone && e.width > 1 && all(top.fields, isText) && slices.ContainsFunc(headings(top.fields), isTelling):
		what = "seems to be a header with no edges under it; if it is an edge, pass --header no"
	case e.isMatrix(rows, 0) || e.isMatrix(rows, 1):
		what = "looks like a row of a matrix; pass --input-format matrix for an adjacency matrix, " +
			"or --columns 1,2 for an edge and its attributes"
	case e.listsNodes(first, second):
		what = "seems to describe a node, with no Source and Target; name the file of the edges, " +
			"or if this is it, name the columns of their ends with --columns"
	case e.delimiter == blanks && first.kind == texts && (fullNames || all(rows, isAligned)):
		what = "seems to have " + spacedNames + "; if each word is a column, name the ends with --columns"
	case all(first.cells, punctuation.MatchString) || all(second.cells, punctuation.MatchString):
		what = "has brackets or punctuation that would become part of the ids; remove them, " +
			"or pass --columns 1,2 if they belong there"
	default:
		return nil
	}
	return failAt(top.number, "%s %s", excerpt(top.text), what)
}

// checkSplit refuses spaces that leave far more words than headings, and a delimiter that leaves another in every
// first id and in no second one: the line may as well be two ids and then a column that contains this delimiter.
func (e *edgeList) checkSplit(rows []sampleLine, named bool) error {
	top := rows[0]
	extraWords := len(e.headings) < e.width-1 && kindOf(top.cell(1)) == texts && kindOf(top.cell(2)) == texts
	if e.delimiter == blanks && e.header != nil && e.options.Columns[0] == "" && extraWords {
		return failAt(top.number, "%s has more fields than the header, so it seems to have %s",
			excerpt(top.text), spacedNames)
	}
	settled := named || e.options.Delimiter != 0 || e.delimiter == blanks || top.text[0] == '"'
	if settled || len(rows) < 2 || isNumber(top.cell(0)) {
		return nil
	}
	first, second := e.column(rows, 0), e.column(rows, 1)
	for _, other := range []delimiter{',', ';', blanks} {
		has := func(cell string) bool { return strings.ContainsRune(cell, rune(other)) }
		headed := e.header != nil && len(e.header.fields) > 1 && !has(string(e.header.fields[0]))
		if !headed && first.kind == texts && all(first.cells, has) && !slices.ContainsFunc(second.cells, has) {
			likelier, rarer := e.delimiter, other
			if e.delimiter == ',' && second.kind == numerals { // a decimal comma
				likelier, rarer = rarer, likelier
			}
			return failAt(top.number, "%s could be split at %vs or at %vs; "+
				"say which with --delimiter %[2]v or --delimiter %[3]v", excerpt(top.text), likelier, rarer)
		}
	}
	return nil
}
