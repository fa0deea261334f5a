package parse

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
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

// layout is how to read the lines of an edge list, as far as its first lines tell.
type layout struct {
	delimiter
	columns [2]int
	width   int          // the usual number of fields
	above   []sampleLine // titles and the header
	header  *sampleLine
	// Whether the sample's ids are all whole numbers, or none of them is.
	numeric, wordy bool
	// first is a first line that may or may not be an edge. Only the whole file can tell.
	first *sampleLine
}

// columnNames lists what headers call an edge's two ends, the most telling first.
var columnNames = [][2]string{
	{"source", "target"}, {"sourceid", "targetid"}, {"sourcenode", "targetnode"}, {"source", "destination"}, {"source", "dest"},
	{"src", "dst"}, {"src", "dest"}, {"src", "trg"}, {"src", "tgt"}, {"from", "to"}, {"fromid", "toid"}, {"fromnode", "tonode"},
	{"fromnodeid", "tonodeid"}, {"startid", "endid"}, {"node1", "node2"}, {"id1", "id2"}, {"nodea", "nodeb"}, {"node", "node"},
}

var notAlphanumeric = regexp.MustCompile(`[^a-z0-9]+`)

func headings(fields [][]byte) (names []string) {
	for _, field := range fields {
		names = append(names, notAlphanumeric.ReplaceAllString(strings.ToLower(string(field)), ""))
	}
	return names
}

// findColumns returns where the named columns are, if both are there.
func findColumns(names []string, want [2]string) ([2]int, bool) {
	from := slices.Index(names, want[0])
	for to, name := range names {
		if from >= 0 && to != from && name == want[1] {
			return [2]int{from, to}, true
		}
	}
	return [2]int{}, false
}

func isNumber(field []byte) bool {
	_, err := strconv.ParseFloat(strings.Replace(string(field), ",", ".", 1), 64)
	return err == nil && bytes.ContainsAny(field, "0123456789")
}

func isWhole(field []byte) bool { _, whole := wholeNumber(string(field)); return whole }

// wholeEnds returns how many of the line's two ends are whole numbers.
func (l *layout) wholeEnds(line sampleLine) (count int) {
	for _, column := range l.columns {
		if column < len(line.fields) && isWhole(line.fields[column]) {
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
		sample[at].fields, _ = l.split(nil, sample[at].text)
	}
}

// newLayout works out the layout from the first lines, of which there is at least one.
func newLayout(sample []sampleLine, options Options) (*layout, error) {
	l := &layout{columns: [2]int{0, 1}}
	wanted, byNumber := columnNames, false
	if options.Columns[0] != "" {
		from, fromErr := strconv.Atoi(options.Columns[0])
		to, toErr := strconv.Atoi(options.Columns[1])
		if byNumber = fromErr == nil && toErr == nil && min(from, to) > 0; byNumber {
			l.columns = [2]int{from - 1, to - 1}
		} else {
			wanted = [][2]string{[2]string(headings([][]byte{[]byte(options.Columns[0]), []byte(options.Columns[1])}))}
		}
	}
	candidates := delimiters
	if options.Delimiter != 0 {
		candidates = []delimiter{delimiter(options.Delimiter)}
	}
	named := options.Header != No && l.findHeader(sample, candidates, wanted, byNumber)
	switch {
	case named && options.Columns[0] == "" && l.columns[0] >= 2 && l.hasOtherEnds():
		return nil, failAt(l.header.number, "the ends of an edge could be in the first two columns or in later ones; say which with --columns 1,2 or --columns %d,%d", l.columns[0]+1, l.columns[1]+1)
	case named:
	case options.Columns[0] != "" && !byNumber:
		return nil, failAt(sample[0].number, "no header has the columns %q and %q", options.Columns[0], options.Columns[1])
	default:
		l.delimiter = cmp.Or(delimiter(options.Delimiter), chooseDelimiter(sample))
	}
	l.splitAll(sample)
	data := sample[len(l.above):]
	if len(data) == 0 {
		return l, nil
	}
	l.width = usualWidth(data)
	if l.splitAll(sample); options.Columns[0] == "" { // the width tells an empty cell from padding
		l.skipRowNames(data)
	}
	if l.header == nil {
		l.findTitles(sample, options)
	}
	data = sample[len(l.above):]
	sure := data
	if l.first != nil {
		sure = data[1:]
	}
	l.numeric = all(sure, func(line sampleLine) bool { return l.wholeEnds(line) == 2 })
	l.wordy = all(sure, func(line sampleLine) bool { return l.wholeEnds(line) == 0 })
	if !named && options.Delimiter == 0 {
		if err := l.checkDelimiter(sure); err != nil {
			return nil, err
		}
	}
	if named || options.Columns[0] != "" {
		return l, nil
	}
	if listsNeighbors(data) {
		return nil, failAt(data[0].number, "the lines are adjacency lists%s, or pass --columns 1,2 to read the first two columns as edges", unread)
	}
	if l.first != nil && (len(l.first.fields) != l.width || l.wholeEnds(*l.first) != l.wholeEnds(sure[0])) {
		data = sure
	}
	return l, l.checkColumns(data)
}

// hasOtherEnds reports whether the header's first two columns may be the ends: they are named so too, or the later
// ones are From and To, which are as often dates.
func (l *layout) hasOtherEnds() bool {
	names := headings(l.header.fields)
	return names[l.columns[0]] == "from" || slices.Contains(columnNames, [2]string(names))
}

// findHeader looks for a line that names the columns, under any delimiter.
func (l *layout) findHeader(sample []sampleLine, candidates []delimiter, wanted [][2]string, keepColumns bool) bool {
	for at, line := range sample[:min(len(sample), mostTitles)] {
		for _, d := range candidates {
			fields, _ := d.split(nil, line.text)
			for _, want := range wanted {
				columns, found := findColumns(headings(fields), want)
				// Words in a title, or an edge between nodes with such names, are no header.
				if !found || !l.plausibleHeader(d, sample, at, want) {
					continue
				}
				sample[at].fields = fields
				if l.delimiter, l.above, l.header = d, sample[:at+1], &sample[at]; !keepColumns {
					l.columns = columns
				}
				return true
			}
		}
	}
	return false
}

func (l *layout) plausibleHeader(d delimiter, sample []sampleLine, at int, want [2]string) bool {
	header, _ := d.split(nil, sample[at].text)
	if slices.ContainsFunc(header, isNumber) {
		return false
	}
	for other, line := range sample {
		fields, _ := d.split(nil, line.text)
		names := headings(fields)
		recurs := slices.Contains(names, want[0]) != slices.Contains(names, want[1]) && other > at
		numbered := strings.HasSuffix(want[0], "1") && slices.ContainsFunc(names, func(name string) bool {
			number, found := strings.CutPrefix(name, strings.TrimSuffix(want[0], "1"))
			return found && other != at && isWhole([]byte(number))
		})
		dataAbove := other < at && len(fields) >= 2 && len(fields) == len(header)
		sentence := d == blanks && other == at+1 && len(header) > len(fields)
		if recurs && len(header) == 2 && d == blanks || numbered || dataAbove || sentence {
			return false
		}
	}
	return true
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

func (l *layout) describe() (notes []string) {
	for at := range l.above {
		kind := "title"
		if l.header != nil && l.above[at].number == l.header.number {
			kind = "header"
		}
		notes = append(notes, fmt.Sprintf("%s %s skipped", kind, excerpt(l.above[at].text)))
	}
	if l.columns != [2]int{0, 1} {
		notes = append(notes, fmt.Sprintf("ends in columns %d and %d", l.columns[0]+1, l.columns[1]+1))
	}
	return notes
}
