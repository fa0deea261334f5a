package parse

import (
	"bytes"
	"slices"
)

// This file finds the titles above an edge list, and a header whose column names mean nothing to us.

// findTitles sets aside the leading lines that cannot be edges, and marks as doubtful one that might not be.
func (l *layout) findTitles(sample []sampleLine, options Options) {
	needed := max(l.columns[0], l.columns[1]) + 1
	titles := 0
	for ; titles < min(len(sample)-1, mostTitles) && l.width >= needed; titles++ {
		line, later := sample[titles], sample[titles+1:]
		short := len(line.fields) < needed
		if short && !isWhole(trim(line.text)) {
			continue
		}
		if short || options.Header == No || l.mentioned(line, later) {
			break
		}
		if !l.isSentence(line, later) && !l.headsWeights(line, later) && (options.TextIDs || !l.headsNumbers(line, later, titles)) {
			break
		}
		if len(line.fields) == l.width {
			l.header = &sample[titles]
		}
	}
	next := &sample[titles]
	switch l.above = sample[:titles]; {
	case l.header != nil || options.Header == No:
	case options.Header == Yes && (titles == 0 || len(next.fields) >= needed && l.wholeEnds(*next) == 0 && !l.mentioned(*next, sample[titles+1:])):
		l.above, l.header = sample[:titles+1], next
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

// headsWeights reports whether the line has only words, above a further column that has only numbers.
func (l *layout) headsWeights(line sampleLine, later []sampleLine) bool {
	last := l.width - 1
	return last >= 2 && len(line.fields) == l.width && !slices.ContainsFunc(line.fields, isNumber) &&
		all(later, func(other sampleLine) bool { return len(other.fields) > last && isNumber(other.fields[last]) })
}

func all[T any](values []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !holds(value) })
}
