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
		short := len(line.fields) < needed
		if options.Header != No && l.headsIndex(line, later[0]) {
			l.above, l.header = sample[:titles+1], &sample[titles]
			return
		}
		if short && !isWhole(trim(line.text)) {
			continue
		}
		if short || options.Header == No || l.mentioned(line, later) {
			break
		}
		if !l.isSentence(line, later) && !l.headsWeights(line, later) && (options.TextIDs || !l.headsNumbers(line, later, titles)) {
			break
		}
		if l.spans(line) {
			l.header = &sample[titles]
		}
	}
	next := &sample[titles]
	switch l.above = sample[:titles]; {
	case l.header != nil || options.Header == No:
	case options.Header == Yes && (titles == 0 || len(next.fields) >= needed && l.wholeEnds(*next) == 0 && !l.mentioned(*next, sample[titles+1:])):
		l.above, l.header = sample[:titles+1], next
		if len(next.fields) == 1 && len(sample) > titles+2 && l.wholeEnds(sample[titles+1]) == 2 { // more sizes may follow
			l.first = &sample[titles+1]
		}
	case options.Header == Detect && len(sample) > titles+1 && len(next.fields) >= needed:
		l.first = next
	}
}

// mentioned reports whether one of the line's first two words is an id on a later line of the table.
func (l *layout) mentioned(line sampleLine, later []sampleLine) bool {
	return slices.ContainsFunc(later, func(other sampleLine) bool {
		return len(other.fields) == l.width && !bytes.Equal(other.text, line.text) && slices.ContainsFunc(other.fields[:min(2, len(other.fields))], func(id []byte) bool {
			return !isWhole(id) && (bytes.Equal(id, line.fields[0]) || bytes.Equal(id, line.fields[1]))
		})
	})
}

// isSentence reports whether the line has at least two more words than the lines of the table below it.
func (l *layout) isSentence(line sampleLine, later []sampleLine) bool {
	return len(line.fields) > l.width+1 && !l.mentioned(sampleLine{fields: line.fields[2:]}, later) && l.wholeEnds(line) < 2 && !isComment(line.fields[l.width]) &&
		all(later[min(len(later)-1, mostTitles):], func(other sampleLine) bool { return len(other.fields) == l.width })
}

// headsNumbers reports whether the line is one of a few lines of words above numeric ids.
func (l *layout) headsNumbers(line sampleLine, later []sampleLine, titles int) bool {
	words := slices.IndexFunc(later, func(other sampleLine) bool { return l.wholeEnds(other) == 2 })
	ends, otherWidth := l.wholeEnds(line), len(line.fields) != l.width
	return words >= 0 && titles+words < mostTitles && (words == 0 || len(later)-words > 2*mostTitles || otherWidth) &&
		(ends == 0 || ends == 1 && otherWidth) &&
		all(later[words:], func(other sampleLine) bool { return len(other.fields) < 2 || l.wholeEnds(other) > 0 })
}

// spans reports whether the line has a field for each column, or in R's quotes for each but the row names.
func (l *layout) spans(line sampleLine) bool {
	return len(line.fields) == l.width || len(line.fields) == l.width-1 && line.text[0] == '"'
}

// headsWeights reports whether the line has only words, above a column of weights or times.
func (l *layout) headsWeights(line sampleLine, later []sampleLine) bool {
	if l.width < 3 || !l.spans(line) || !all(line.fields, func(field []byte) bool { return kindOf(field) == texts }) {
		return false
	}
	for column := range min(l.width, mostColumns) {
		if all(later, func(other sampleLine) bool {
			return len(other.fields) > column && len(other.fields[column]) > 0 && kindOf(other.fields[column]) != texts
		}) {
			return true
		}
	}
	return false
}

// headsIndex reports whether the line is pandas' header above its index, which has no name.
func (l *layout) headsIndex(line, next sampleLine) bool {
	if len(line.fields) < 2 || l.width < 3 || len(next.fields) != l.width || len(next.fields[0]) == 0 {
		return false
	}
	if len(line.fields) == l.width-1 {
		return line.text[0] == ' ' && next.text[0] != ' ' && (pandasNames(line.fields) || !slices.ContainsFunc(line.fields, isNumber))
	}
	return len(line.fields) == l.width && (len(line.fields[0]) == 0 || string(line.fields[0]) == "Unnamed: 0") && (!isNumber(line.fields[1]) || pandasNames(line.fields[1:]))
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

// checkLone refuses a file whose only line reads like a header.
func (l *layout) checkLone(sample []sampleLine, options Options) error {
	fields := sample[0].fields
	if len(sample) == 1 && options.Header == Detect && len(fields) > 1 && !slices.ContainsFunc(fields, isNumber) &&
		(len(fields) > 2 || slices.ContainsFunc(headings(fields), func(h heading) bool { return len(h.joined()) > 2 && h.familiar() })) {
		return failAt(sample[0].number, "%s seems to be a header with no edges under it; if it is an edge, pass --header no", excerpt(sample[0].text))
	}
	return nil
}

func all[T any](values []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !holds(value) })
}
