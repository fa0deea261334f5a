package parse

import (
	"bytes"
	"slices"
	"strconv"
)

// This file finds the titles above an edge list, and a header whose column names mean nothing to us.

// findTitles sets aside the leading lines that cannot be edges, and marks as doubtful one that might not be.
func (l *layout) findTitles(sample []sampleLine, options Options) {
	needed := max(l.columns[0], l.columns[1]) + 1
	titles := 0
	for ; titles < min(len(sample)-1, mostTitles) && l.width >= needed; titles++ {
		line, later := sample[titles], sample[titles+1:]
		if options.Header != No && l.headsIndex(line, later[0]) {
			l.above, l.header = sample[:titles+1], &sample[titles]
			return
		}
		short := len(line.fields) < needed
		if short && !isWhole(trim(line.start())) {
			continue
		}
		if short || options.Header == No || l.recurs(line.fields, later) {
			break
		}
		headsNumbers := !options.TextIDs && l.headsNumbers(line, later, titles)
		if !headsNumbers && !l.isSentence(line, later) && !l.headsWeights(line, later) {
			break
		}
		if l.spans(line) {
			l.header = &sample[titles]
		}
	}
	l.above = sample[:titles]
	next, later := &sample[titles], sample[titles+1:]
	newWords := len(next.fields) >= needed && l.wholeEnds(*next) == 0 && !l.recurs(next.fields, later)
	switch {
	case l.header != nil:
	case options.Header == Yes && (titles == 0 || newWords):
		l.above, l.header = sample[:titles+1], next
		if len(next.fields) == 1 && len(later) > 1 && l.wholeEnds(later[0]) == 2 { // more sizes may follow
			l.first = &later[0]
		}
	case options.Header == Detect && len(later) > 0 && len(next.fields) >= needed:
		l.first = next
	}
}

// recurs reports whether one of the first two words is an id on a later line of the table, other than a copy.
func (l *layout) recurs(words [][]byte, later []sampleLine) bool {
	isOne := func(id []byte) bool { return (bytes.Equal(id, words[0]) || bytes.Equal(id, words[1])) && !isWhole(id) }
	return slices.ContainsFunc(later, func(other sampleLine) bool {
		isRow := len(other.fields) == l.width && !slices.EqualFunc(other.fields, words, bytes.Equal)
		return isRow && (isOne(other.cell(0)) || isOne(other.cell(1)))
	})
}

// isSentence reports whether the line has at least two more words than the lines of the table below it.
func (l *layout) isSentence(line sampleLine, later []sampleLine) bool {
	longer := len(line.fields) > l.width+1 && !isComment(line.fields[l.width])
	aboveTable := all(later[min(len(later)-1, mostTitles):], l.isFull)
	return longer && aboveTable && l.wholeEnds(line) < 2 && !l.recurs(line.fields[2:], later)
}

// headsNumbers reports whether the line is one of a few lines of words above numeric ids.
func (l *layout) headsNumbers(line sampleLine, later []sampleLine, titles int) bool {
	between := slices.IndexFunc(later, func(other sampleLine) bool { return l.wholeEnds(other) == 2 })
	if between < 0 || titles+between >= mostTitles {
		return false
	}
	isWords := l.wholeEnds(line) == 0 || l.wholeEnds(line) == 1 && !l.isFull(line)
	standsOut := between == 0 || len(later)-between > fewRows || !l.isFull(line)
	hasNumber := func(other sampleLine) bool { return len(other.fields) < 2 || l.wholeEnds(other) > 0 }
	return isWords && standsOut && all(later[between:], hasNumber)
}

// spans reports whether the line has a field for each column, or in R's quotes for each but the row names.
func (l *layout) spans(line sampleLine) bool {
	return l.isFull(line) || len(line.fields) == l.width-1 && line.text[0] == '"'
}

// headsWeights reports whether the line has only words, above a column of weights or times.
func (l *layout) headsWeights(line sampleLine, later []sampleLine) bool {
	if l.width < 3 || !l.spans(line) || !all(line.fields, func(field []byte) bool { return kindOf(field) == texts }) {
		return false
	}
	for at := range min(l.width, mostColumns) {
		if all(later, func(row sampleLine) bool { return len(row.cell(at)) > 0 && kindOf(row.cell(at)) != texts }) {
			return true
		}
	}
	return false
}

// headsIndex reports whether the line is pandas' header above its index, which has no name.
func (l *layout) headsIndex(line, next sampleLine) bool {
	if len(line.fields) < 2 || l.width < 3 || !l.isFull(next) || len(next.fields[0]) == 0 {
		return false
	}
	if len(line.fields) == l.width-1 {
		padded := line.text[0] == ' ' && next.text[0] != ' '
		return padded && (pandasNames(line.fields) || !slices.ContainsFunc(line.fields, isNumber))
	}
	unnamed := len(line.fields[0]) == 0 || string(line.fields[0]) == "Unnamed: 0"
	return unnamed && l.isFull(line) && (!isNumber(line.fields[1]) || pandasNames(line.fields[1:]))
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
