package parse

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// sampleSize is how many lines decide a table's layout, and mostRows how many its columns, if it has more than two.
const (
	sampleSize = 100
	mostRows   = 1000
)

// sampleLine is a line of an edge list that is neither blank nor a comment.
type sampleLine struct {
	number int
	text   []byte
	fields [][]byte // of its start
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

func (l sampleLine) isWholeNumbers() bool { return all(l.fields, isWhole) }

// split is delimiter.split, but where no header names the columns it also takes the mix of spaces and tabs
// that hand-edited lists of numbers have.
func (l *layout) split(fields [][]byte, line []byte) ([][]byte, bool) {
	fields, closed := l.delimiter.split(fields, line)
	if l.delimiter != '\t' || l.header != nil || len(fields) == l.width {
		return fields, closed
	}
	fields = slices.DeleteFunc(fields, func(f []byte) bool { return len(f) == 0 })
	if len(fields) == 1 && twoNumbers.Match(fields[0]) {
		return blanks.split(fields[:0], line)
	}
	return fields, closed
}

func (l *layout) splitAll(sample []sampleLine) {
	for at := range sample {
		sample[at].fields, _ = l.split(nil, sample[at].start())
	}
}

// sample reads the first records: three at least, however long they are.
func (e *edgeList) sample() (sample []sampleLine, err error) {
	for size := 0; len(sample) < sampleSize && (size < text.HeadSize || len(sample) < 3); {
		line, more, err := e.wholeRecord()
		if err != nil || !more {
			return sample, err
		}
		line.text, e.layout = bytes.Clone(line.text), &layout{}
		sample, size = append(sample, line), size+len(line.text)
	}
	return sample, nil
}

// preview returns records that follow the sample, without consuming them. They are valid until the next is read.
func (e *edgeList) preview() (rows []sampleLine) {
	head, _ := e.lines.Head()
	ahead := newEdgeList(&parser{lines: head, options: e.options, trial: true}, declaration{})
	for size := 0; len(rows) < mostRows-sampleSize && size < 4*text.HeadSize; {
		line, more, err := ahead.wholeRecord()
		if err != nil || !more {
			break
		}
		size += len(line.text)
		line.number += e.lines.Number
		rows, ahead.joined = append(rows, line), nil
	}
	return rows
}

// spread keeps up to mostRows lines, evenly spaced over all that has been read. It looks at each buffer once, and
// touches only the lines that it keeps.
type spread struct {
	lines   []sampleLine
	fills   int // of the buffer, at the last look
	gap, at int // in bytes: between two kept lines, and to the next
}

func (s *spread) look(lines *text.Lines) {
	if s.fills == lines.Fills {
		return
	}
	buffer := lines.Buffered()
	s.fills, s.gap = lines.Fills, cmp.Or(s.gap, 1+len(buffer)/mostRows)
	for ; s.at < len(buffer); s.at += s.gap {
		rest := buffer[s.at:min(len(buffer), s.at+2000)]
		rest = bytes.TrimLeft(rest[bytes.IndexAny(rest, "\r\n")+1:], "\r\n")
		line := rest[:max(0, bytes.IndexAny(rest, "\r\n"))]
		isNew := len(s.lines) == 0 || !bytes.Equal(line, s.lines[len(s.lines)-1].text)
		if len(line) > 0 && !isComment(line) && isNew {
			s.lines = append(s.lines, sampleLine{text: bytes.Clone(line)})
		}
		if len(s.lines) > mostRows {
			for kept := range len(s.lines) / 2 {
				s.lines[kept] = s.lines[2*kept+1]
			}
			s.lines, s.gap = s.lines[:len(s.lines)/2], 2*s.gap
		}
	}
	s.at -= len(buffer)
}
