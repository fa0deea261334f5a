package parse

import (
	"bytes"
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
	numeric bool // the sample's ids are all whole numbers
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
	if l.delimiter != '\t' || l.header != nil {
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
	if options.Header == No || !l.findHeader(sample, wanted, byNumber) {
		if options.Columns[0] != "" && !byNumber {
			return nil, failAt(sample[0].number, "no header has the columns %q and %q", options.Columns[0], options.Columns[1])
		}
		l.delimiter = chooseDelimiter(sample)
	}
	l.splitAll(sample)
	if l.header == nil && options.Header == Yes {
		l.above, l.header = sample[:1], &sample[0]
	}
	data := sample[len(l.above):]
	if len(data) == 0 {
		return l, nil
	}
	l.width = usualWidth(data)
	if options.Columns[0] == "" {
		l.skipRowNames(data)
	}
	if l.header == nil && options.Header == Detect {
		l.findTitles(sample)
	}
	data = sample[len(l.above):]
	if l.first != nil {
		data = data[1:]
	}
	l.numeric = !slices.ContainsFunc(data, func(line sampleLine) bool { return l.wholeEnds(line) < 2 })
	if options.Columns[0] != "" {
		return l, nil
	}
	return l, l.checkColumns(data)
}

// findHeader looks for a line that names the columns, under any delimiter.
func (l *layout) findHeader(sample []sampleLine, wanted [][2]string, keepColumns bool) bool {
	for at, line := range sample[:min(len(sample), mostTitles)] {
		for _, d := range []delimiter{'\t', ';', ',', '|', blanks} {
			fields, _ := d.split(nil, line.text)
			for _, want := range wanted {
				columns, found := findColumns(headings(fields), want)
				// Words in a title, or an edge between nodes with such names, are no header.
				if !found || !l.plausibleHeader(d, sample, at, want) {
					continue
				}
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

// skipRowNames passes over empty columns on the left, and the row numbers that pandas and R write first.
func (l *layout) skipRowNames(data []sampleLine) {
	if l.header != nil {
		counting := len(l.header.fields) == l.width-1
		for row, line := range data {
			counting = counting && len(line.fields) > 0 && string(line.fields[0]) == strconv.Itoa(row+1)
		}
		if counting && (len(data) > 3 || data[0].text[0] == '"') { // R gives that column no heading at all
			l.columns = [2]int{l.columns[0] + 1, l.columns[1] + 1}
		}
		return
	}
	for l.columns[1] < l.width-1 && !slices.ContainsFunc(data, func(line sampleLine) bool {
		return len(line.fields) > l.columns[0] && len(line.fields[l.columns[0]]) > 0
	}) {
		l.columns = [2]int{l.columns[0] + 1, l.columns[1] + 1}
	}
	if top := data[0].fields; l.columns[0] == 0 && len(top) == l.width && l.width > 2 && len(top[0]) == 0 &&
		(!isNumber(top[1]) || string(top[1]) == "0" && string(top[2]) == "1") {
		l.columns, l.above, l.header = [2]int{1, 2}, data[:1], &data[0]
	}
}

// findTitles sets aside the leading lines that cannot be edges, and marks as doubtful one that might not be.
func (l *layout) findTitles(sample []sampleLine) {
	titles := 0
	for ; titles < min(len(sample)-1, mostTitles); titles++ {
		line, later := sample[titles], sample[titles+1:]
		if len(line.fields) <= max(l.columns[0], l.columns[1]) && !isWhole(trim(line.text)) {
			continue
		}
		// Above numbers, a few lines of words are titles. So is a word above a column of weights.
		words := slices.IndexFunc(later, func(line sampleLine) bool { return l.wholeEnds(line) == 2 })
		numbersBelow := words >= 0 && titles+words < mostTitles && (words == 0 || len(later)-words > 2*mostTitles || len(line.fields) != l.width) &&
			!slices.ContainsFunc(later[words:], func(line sampleLine) bool { return len(line.fields) > 1 && l.wholeEnds(line) == 0 })
		ends := l.wholeEnds(line)
		if numbersBelow && len(line.fields) > 1 && (ends == 0 || ends == 1 && len(line.fields) != l.width) && !mentioned(line, later) || l.headsWeights(line, later) {
			if len(line.fields) == l.width {
				l.header = &sample[titles]
			}
			continue
		}
		break
	}
	if l.above = sample[:titles]; l.header == nil && len(sample) > titles+1 && len(sample[titles].fields) > max(l.columns[0], l.columns[1]) {
		l.first = &sample[titles]
	}
}

// mentioned reports whether one of the line's first two words is an id on a later line.
func mentioned(line sampleLine, later []sampleLine) bool {
	return slices.ContainsFunc(later, func(other sampleLine) bool {
		return !bytes.Equal(other.text, line.text) && slices.ContainsFunc(other.fields[:min(2, len(other.fields))], func(id []byte) bool {
			return !isWhole(id) && (bytes.Equal(id, line.fields[0]) || bytes.Equal(id, line.fields[1]))
		})
	})
}

// headsWeights reports whether the line has only words, above a further column that has only numbers.
func (l *layout) headsWeights(line sampleLine, later []sampleLine) bool {
	last := l.width - 1
	return last >= 2 && len(line.fields) == l.width && !slices.ContainsFunc(line.fields, isNumber) && !mentioned(line, later) &&
		!slices.ContainsFunc(later, func(other sampleLine) bool { return len(other.fields) <= last || !isNumber(other.fields[last]) })
}

var arrow = regexp.MustCompile(`^(<?[-=]+>?|→|pp|pd)$`)

// checkColumns refuses tables whose first two columns are plainly not the ends of edges.
func (l *layout) checkColumns(data []sampleLine) error {
	if l.columns != [2]int{0, 1} || len(data) == 0 {
		return nil
	}
	const remedy = "name the columns of an edge's ends with --columns, such as --columns %s"
	if l.header != nil && len(l.header.fields) >= 2 {
		names := headings(l.header.fields)
		if slices.Contains([]string{"id", "index", "edge", "edgeid", "row", "weight", "date", "time", "timestamp"}, names[0]) && names[0] != names[1] &&
			(len(names) > 2 || names[1] == "label" || names[1] == "name") {
			return failAt(l.header.number, "the header %s has no Source and Target; if this is a table of edges, "+remedy, excerpt(l.header.text), "2,3")
		}
	}
	if !slices.ContainsFunc(data, func(line sampleLine) bool { return len(line.fields) < 3 || !arrow.Match(line.fields[1]) }) {
		return failAt(data[0].number, "the second field, %s, is not a node; "+remedy, excerpt(data[0].fields[1]), "1,3")
	}
	return nil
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
