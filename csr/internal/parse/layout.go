package parse

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// mostTitles is how many lines of titles and headers may stand above the data.
const mostTitles = 5

// sampleLine is one of the first lines of an edge list that are neither blank nor comments.
type sampleLine struct {
	number int
	text   []byte
	fields [][]byte
}

// start is as much of the line as is looked at to find the layout.
func (l sampleLine) start() []byte { return l.text[:min(len(l.text), 1<<16)] }

// cell is empty where the line is too short.
func (l sampleLine) cell(column int) []byte {
	if column < len(l.fields) {
		return l.fields[column]
	}
	return nil
}

// layout is how to read the lines of an edge list, as far as its first lines tell.
type layout struct {
	delimiter
	choice
	start  int          // the first column that is neither empty nor the names of rows
	top    sampleLine   // the first row
	width  int          // the usual number of fields
	above  []sampleLine // titles and the header
	header *sampleLine
	// Whether the sample's ids are all whole numbers, or none of them is.
	numeric, wordy bool
	// first is a first line that may or may not be an edge. Only the whole file can tell.
	first    *sampleLine
	headings []heading // by column, from the header or a comment
	closed   bool      // adjacency lists must have a line for each node
}

func (l *layout) heading(column int) heading {
	if column < len(l.headings) {
		return l.headings[column]
	}
	return ""
}

func isNumber(field []byte) bool {
	_, err := strconv.ParseFloat(strings.Replace(string(field), ",", ".", 1), 64)
	return err == nil && bytes.ContainsAny(field, "0123456789")
}

func isWhole(field []byte) bool { _, whole := wholeNumber(string(field)); return whole }

// wholeEnds returns how many of the line's two ends are whole numbers.
func (l *layout) wholeEnds(line sampleLine) (count int) {
	for _, column := range l.columns {
		if isWhole(line.cell(column)) {
			count++
		}
	}
	return count
}

// split is delimiter.split, but where no header names the columns it also takes the mix of spaces and tabs
// that hand-edited lists of numbers have.
func (l *layout) split(fields [][]byte, line []byte) ([][]byte, bool) {
	fields, closed := l.delimiter.split(fields, line)
	if l.delimiter != '\t' || l.header != nil || len(fields) == l.width {
		return fields, closed
	}
	if fields = slices.DeleteFunc(fields, func(f []byte) bool { return len(f) == 0 }); len(fields) == 1 && twoNumbers.Match(fields[0]) {
		return blanks.split(fields[:0], line)
	}
	return fields, closed
}

func (l *layout) splitAll(sample []sampleLine) {
	for at := range sample {
		sample[at].fields, _ = l.split(nil, sample[at].start())
	}
}

// findLayout works out the layout from the first lines, of which there is at least one.
func (e *edgeList) findLayout(sample []sampleLine) error {
	l, options, lists := e.layout, e.options, e.Format == AdjacencyList || e.Format == SIF
	byNumber, err := l.findDelimiter(sample, options, lists || options.suggested == AdjacencyList)
	if l.splitAll(sample); err != nil || len(sample) == len(l.above) {
		return err
	}
	l.width = usualWidth(sample[len(l.above):])
	l.splitAll(sample) // the width tells an empty cell from padding
	var more []sampleLine
	if slices.ContainsFunc(sample, func(line sampleLine) bool { return len(line.fields) != 2 }) {
		more = e.preview()
		l.splitAll(more)
	}
	named, told := l.header != nil, options.Columns[0] != ""
	free := !named && !told && (e.Format == EdgeList || e.Format == CSV) // the columns are left to the evidence
	skip := len(l.above)
	if len(sample) > 1 && !named && (options.Header == Yes || options.Header == Detect && !lists && l.headsIndex(sample[0], sample[1])) {
		skip = 1
	}
	if free && options.Format == "" {
		format, err := l.findLists(slices.Concat(sample[skip:], more), options)
		if err != nil {
			return err
		}
		e.Format, lists = cmp.Or(format, e.Format), format != ""
	}
	if lists {
		l.above = sample[:skip]
		return nil
	}
	for free && l.columns[1] < l.width-1 && all(sample, func(line sampleLine) bool { return len(line.cell(l.columns[0])) == 0 }) {
		l.shift()
	}
	if !named {
		l.findTitles(sample, options)
	}
	sure := slices.DeleteFunc(slices.Clone(sample[len(l.above):]), l.isFirst)
	if len(sure) == 0 {
		return nil
	}
	rows := slices.Concat(sure, more)
	if l.first != nil && slices.EqualFunc(l.first.fields, sure[0].fields, func(a, b []byte) bool { return isNumber(a) == isNumber(b) }) {
		rows = slices.Insert(rows, 0, *l.first)
	}
	l.nameColumns(rows, e.caption, byNumber, free)
	if err = l.checkSplit(sure, options, named); free && err == nil {
		err = cmp.Or(l.checkLone(sample, options), l.checkShape(rows))
	}
	if l.start, l.top = l.columns[0], rows[0]; free && err == nil && l.width > l.start+2 {
		if l.choice = l.chooseColumns(rows); !l.open || len(more) < sampleSize {
			l.open, err = false, l.doubt
		}
	}
	l.numeric = all(sure, func(line sampleLine) bool { return l.wholeEnds(line) == 2 })
	l.wordy = all(sure, func(line sampleLine) bool { return l.wholeEnds(line) == 0 })
	return err
}

func (l *layout) shift() { l.columns = [2]int{l.columns[0] + 1, l.columns[1] + 1} }

func (l *layout) isFirst(line sampleLine) bool {
	return l.first != nil && line.number == l.first.number
}

// findDelimiter sets the delimiter, and the columns and their header where the user or known headings give them.
func (l *layout) findDelimiter(sample []sampleLine, options Options, lists bool) (byNumber bool, err error) {
	l.columns = [2]int{0, 1}
	wanted, told := columnNames, options.Columns[0] != ""
	if told {
		from, fromErr := strconv.Atoi(options.Columns[0])
		to, toErr := strconv.Atoi(options.Columns[1])
		if byNumber = fromErr == nil && toErr == nil && min(from, to) > 0; byNumber {
			l.columns = [2]int{from - 1, to - 1}
		} else {
			wanted = [][2]string{[2]string(joinedHeadings([][]byte{[]byte(options.Columns[0]), []byte(options.Columns[1])}))}
		}
	}
	candidates := delimiters
	if options.Delimiter != 0 {
		candidates = []delimiter{delimiter(options.Delimiter)}
	}
	switch named := options.Header != No && l.findHeader(sample, candidates, wanted, byNumber); {
	case named && !told && l.columns[0] >= 2 && l.hasOtherEnds():
		err = failAt(l.header.number, "the ends of an edge could be in the first two columns or in later ones; say which with --columns 1,2 or --columns %d,%d", l.columns[0]+1, l.columns[1]+1)
	case named:
	case told && !byNumber:
		err = failAt(sample[0].number, "no header has the columns %q and %q", options.Columns[0], options.Columns[1])
	case lists:
		l.delimiter = cmp.Or(delimiter(options.Delimiter), anyDelimiter(sample))
	default:
		l.delimiter = cmp.Or(delimiter(options.Delimiter), chooseDelimiter(sample))
	}
	return byNumber, err
}

func usualWidth(lines []sampleLine) (usual int) {
	counts := map[int]int{}
	for _, line := range lines {
		if counts[len(line.fields)]++; counts[len(line.fields)] >= counts[usual] {
			usual = len(line.fields)
		}
	}
	return usual
}

// describe notes the lines that were skipped and the columns that were taken.
func (e *edgeList) describe() {
	for _, line := range e.above {
		kind := "title"
		if e.header != nil && line.number == e.header.number {
			kind = "header"
		}
		e.note("%s %s skipped", kind, excerpt(line.text))
	}
	if e.Format == AdjacencyList || e.Format == SIF {
		return
	}
	if e.width > 2 && e.Format != KONECT || e.width > 0 && e.columns != [2]int{0, 1} {
		e.note("ends in columns %d and %d", e.columns[0]+1, e.columns[1]+1)
	}
	a, b := e.heading(e.columns[0]), e.heading(e.columns[1])
	if a.stem() != b.stem() && a.stem() != "" && b.stem() != "" && !e.bipartite && !e.options.Bipartite {
		e.note("%q and %q share one set of ids; if they are different things, pass --bipartite", a, b)
	}
}
