package parse

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/grouprr/grouprr/csr/internal/text"
	"github.com/grouprr/grouprr/internal/units"
)

// This file reads PyTorch Geometric's edge_index: a row of all sources, and a row of all targets.

const (
	edgeIndexRemedy = "pass --input-format edge-index for a row of sources above a row of targets"
	longestID       = 1 << 16
)

var edgeIndexName = regexp.MustCompile(`(?i)edge[_ -]?index`)

// edgeIndex takes the ids one by one, so a row may be longer than the limit on a line.
func (p *parser) edgeIndex() error {
	p.packer = nil // the second row completes the edges of the first
	p.skipTitles()
	r, rows := &roster{parser: p}, newRowScanner(p.lines)
	var targets int64
	chunk, at, line := 0, 0, 1
	for rows.Scan() {
		line = rows.line
		token, err := r.indexToken(rows.Bytes())
		switch {
		case err != nil:
		case rows.row == 1:
			err = r.add(token, token)
		case rows.row > 2:
			err = errors.New("this is a third row, but an edge_index has two; " +
				"if each line is an edge, pass --input-format edges")
		case targets < p.Listed:
			if at == len(p.Edges[chunk]) {
				chunk, at = chunk+1, 0
			}
			p.Edges[chunk][at][1] = token
			at++
		}
		if err != nil {
			return &LineError{line, err}
		}
		if rows.row == 2 {
			targets++
		}
	}
	switch {
	case errors.Is(rows.Err(), bufio.ErrTooLong):
		return failAt(rows.line, "an id is longer than the limit of %s bytes", units.Count(longestID))
	case targets != p.Listed || targets == 0:
		return failAt(line, "an edge_index has two rows of one length, but these have %s and %s ids",
			units.Count(p.Listed), units.Count(targets))
	}
	return r.numberNodes()
}

// skipTitles passes over a few lines above a row of numbers.
func (p *parser) skipTitles() {
	head, _ := p.lines.Head()
	var titles [][]byte
	for line, more := head.Next(); more && len(titles) <= mostTitles; line, more = head.Next() {
		if first, _ := cutWord(line); !startsWithNumbers(line) && !isNumber(first) {
			titles = append(titles, trim(line))
			continue
		}
		for _, title := range titles {
			p.lines.Next()
			if len(title) > 0 && !isComment(title) {
				p.note("title %s skipped", excerpt(title))
			}
		}
		return
	}
}

// indexToken spares the table of names the numbers that numpy.savetxt writes as 7.000000000000000000e+00.
func (r *roster) indexToken(id []byte) (uint32, error) {
	if !bytes.ContainsAny(id, ".") {
		return r.token(id)
	}
	value, err := strconv.ParseFloat(string(id), 64)
	switch {
	case err != nil || value < 0 || value > mostPlain:
		return r.token(id)
	case value != float64(uint32(value)):
		return 0, fmt.Errorf("%s is no whole number, as the ids of an edge_index are", excerpt(id))
	}
	return uint32(value), nil
}

// rowScanner gives the fields of lines of any length, without comments.
type rowScanner struct {
	*bufio.Scanner
	line, row int // of the last field, from 1; only lines with fields are rows
	inRow     bool
	inComment bool
	last      byte
}

func newRowScanner(lines *text.Lines) *rowScanner {
	s := &rowScanner{Scanner: bufio.NewScanner(lines), line: lines.Number + 1}
	s.Buffer(make([]byte, longestID), longestID)
	s.Split(s.field)
	return s
}

func endsID(c byte) bool { return isSeparator(c) || c == ';' || c == '|' || c == '"' }

func (s *rowScanner) field(data []byte, atEOF bool) (advance int, field []byte, err error) {
	start := 0
	for ; start < len(data); start++ {
		c := data[start]
		if c == '\r' || c == '\n' && s.last != '\r' {
			s.line++
			s.inRow, s.inComment = false, false
		}
		s.last = c
		s.inComment = s.inComment || c == '#' || c == '%'
		if !s.inComment && !endsID(c) {
			break
		}
	}
	end := start
	for end < len(data) && !endsID(data[end]) {
		end++
	}
	if end == start || end == len(data) && !atEOF {
		return start, nil, nil
	}
	if !s.inRow {
		s.row++
		s.inRow = true
	}
	return end, data[start:end], nil
}

// isEdgeIndex reports whether the head of the file is at most two rows, of more than two numbers.
func isEdgeIndex(lines *text.Lines) bool {
	head, whole := lines.Head()
	reader := parser{lines: head}
	first, _ := reader.content()
	_, second := reader.content()
	_, third := reader.content()
	return (second || !whole) && !third && startsWithNumbers(first)
}

// startsWithNumbers reports whether the line starts with three, which is more than an edge's ends.
func startsWithNumbers(line []byte) bool {
	start := line[:min(len(line), 1000)]
	fields := bytes.FieldsFunc(start, func(r rune) bool { return r < utf8.RuneSelf && endsID(byte(r)) })
	return len(fields) > 2 && all(fields[:3], isWhole)
}

// checkRows judges a file of one or two lines, which would give as many edges and lose all other fields.
func (e *edgeList) checkRows(rows []sampleLine) error {
	const widestEdge = 5 // two ends, a weight and two times
	if !e.free || e.header != nil || len(rows) == 0 || len(rows) > 2 {
		return nil
	}
	top := rows[len(rows)-1]
	numbers := len(top.fields) > 2 && all(top.fields[:min(len(top.fields)-1, mostColumns)], isWhole)
	switch {
	case len(top.fields) <= mostColumns && (!numbers || len(top.fields) <= widestEdge):
		if numbers && len(rows) == 2 && all(rows, sampleLine.isWholeNumbers) {
			e.warn("the two lines are read as two edges, but could be an edge_index; %s, or --columns 1,2 to confirm",
				edgeIndexRemedy)
		}
		return nil
	case len(rows) == 1:
		return failAt(top.number, "%s is the only line, and too wide for one edge; if it holds all edges, "+
			"give each a line of its own", excerpt(top.text))
	}
	return failAt(rows[0].number, "the file is two rows, too wide for one edge each; %s, as PyTorch Geometric has them, "+
		"or --columns 1,2 for two edges", edgeIndexRemedy)
}
