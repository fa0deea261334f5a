package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/internal/units"
)

// This file reads the tables whose lines hold more than one edge. They share the edge list's lines, delimiters and ids.

// startsRemark reports whether the field is a # or % that stands by itself.
func startsRemark(field []byte) bool { return string(field) == "#" || string(field) == "%" }

// uncommented cuts the fields at a remark.
func uncommented(fields [][]byte) [][]byte {
	if at := slices.IndexFunc(fields, startsRemark); at > 0 {
		return fields[:at]
	}
	return fields
}

// neighbors reads a node and its neighbours. In SIF a relation stands between them.
func (e *edgeList) neighbors(line sampleLine) error {
	node, rest, _ := e.cut(line.text, 0)
	if len(node) == 0 {
		return failAt(line.number, "%s lacks a node", excerpt(line.text))
	}
	if number, found := bytes.CutSuffix(node, []byte(":")); found && isWhole(number) {
		node = number
	}
	u, err := e.token(node)
	e.watch(u, line)
	err = cmp.Or(err, e.node(0, node))
	relation, listed, between := false, e.Listed, e.delimiter
	if e.commaLists {
		between, rest = ',', e.commaList(rest)
	}
	for before := 1; len(rest) > 0 && err == nil; before++ {
		var id []byte
		id, rest, _ = between.cut(rest, before)
		switch {
		case startsRemark(id):
			rest = nil
		case len(id) == 0:
		case e.Format == SIF && before == 1:
			relation = true
		default:
			v, tokenErr := e.token(id)
			e.watch(v, line)
			err = cmp.Or(tokenErr, e.add(u, v))
		}
	}
	if relation && e.Listed == listed {
		return failAt(line.number, "%s lacks a node", excerpt(line.text))
	}
	return err
}

// commaList returns the neighbours in what follows a node, without the quotes and brackets around them.
func (d delimiter) commaList(rest []byte) []byte {
	if cell, after, _ := d.cut(rest, 1); len(after) == 0 {
		rest = cell
	}
	return bytes.Trim(rest, "[] ")
}

// hasCommaLists reports whether the rows are a node, and then one cell with its neighbours between commas. The
// neighbours must be numbers that are no thousands, or names that have lines of their own.
func (l *layout) hasCommaLists(rows []sampleLine) bool {
	heads := map[string]bool{}
	for _, line := range rows {
		spacedList := l.delimiter == blanks && bytes.HasSuffix(line.cell(1), []byte(",")) // 0 1, 2, 3
		if len(line.fields) > 2 && !spacedList || heads[string(line.cell(0))] || bytes.ContainsRune(line.cell(0), ',') {
			return false
		}
		heads[string(line.cell(0))] = true
	}
	isHead := func(name []byte) bool { return heads[string(trim(name))] }
	var lists, evident int
	for _, line := range rows {
		_, rest, _ := l.cut(line.start(), 0)
		list := l.commaList(rest)
		if !bytes.ContainsRune(line.cell(1), ',') {
			continue
		}
		lists++
		if naturals(list) != nil && !grouped.Match(list) || all(bytes.Split(list, []byte(",")), isHead) {
			evident++
		}
	}
	return 2*evident > lists
}

// checkLists refuses lists that were not split, and makes sure, where the format was a guess that rested on it, that
// each node has one line.
func (e *edgeList) checkLists() error {
	isWholeLine := func(name string) bool { return strings.ContainsAny(name, ",;|\t") }
	if e.Listed == 0 && len(e.names) > 1 && all(e.names, isWholeLine) {
		return fmt.Errorf("the lines give no edge, since %s is read as one node; "+
			"remove its quotes, or name its delimiter", excerpt([]byte(e.names[0])))
	}
	if !e.closed || e.bipartite || int64(e.Nodes) == e.alone[0].Listed {
		return nil
	}
	const doubt = "these seem to be adjacency lists, but not every node has one line of its own, " +
		"so the file may be cut short or have " + spacedNames
	if e.options.stamped {
		return errors.New(doubt)
	}
	return errors.New(doubt + "; if neither is so, pass --input-format adjlist")
}

// adjacencyMatrix reads a row for each node, with any entry but 0 as an edge. Names above the columns and before
// the rows are ids; without them a node's id is its position.
func (p *parser) adjacencyMatrix() error {
	e := newEdgeList(p, declaration{})
	sample, err := e.sample()
	if err != nil || len(sample) == 0 {
		return cmp.Or(err, errors.New("the matrix has no rows"))
	}
	e.layout = &layout{delimiter: cmp.Or(delimiter(p.options.Delimiter), chooseDelimiter(sample))}
	for at := range sample {
		sample[at].fields, _ = e.delimiter.split(nil, sample[at].text)
	}
	if len(sample[0].fields) == mostFields {
		return failAt(sample[0].number, "the matrix reaches the limit of %s columns", units.Count(mostFields))
	}
	names, headed, labelled := matrixNames(sample, p.options.Header)
	if headed {
		p.note("header %s skipped", excerpt(sample[0].text))
		sample = sample[1:]
	}
	rows := 0
	row := func(line sampleLine) error {
		e.fields, _ = e.delimiter.split(e.fields[:0], line.text)
		cells, id := e.fields, strconv.AppendInt(nil, int64(rows), 10)
		if labelled && len(cells) > 0 {
			cells = cells[1:]
		}
		if labelled && headed && len(e.fields) > 0 {
			id = e.fields[0]
		} else if rows < len(names) && !p.options.Bipartite {
			id = names[rows]
		}
		if rows++; len(cells) > len(names) || len(cells) < len(names) && (e.delimiter == blanks || bytes.Count(line.text, []byte{byte(e.delimiter)}) < len(names)-1) {
			return failAt(line.number, "the row has %d entries, but the matrix has %d columns", len(cells), len(names))
		}
		return e.matrixRow(line.number, id, cells, names)
	}
	if err := e.each(sample, row); err != nil {
		return err
	}
	if rows != len(names) && !p.options.Bipartite {
		return fmt.Errorf("the matrix has %d rows and %d columns; pass --bipartite if they are different nodes, or say with --header yes or --header no whether the first line names the columns", rows, len(names))
	}
	for _, name := range names {
		err = cmp.Or(err, e.node(1, name))
	}
	return cmp.Or(err, e.numberNodes())
}

// matrixNames returns the ids of the columns, whether the first line holds them, and whether rows start with their own.
// Names that are numbers show by being all different, as entries hardly are.
func matrixNames(sample []sampleLine, header Answer) (names [][]byte, headed, labelled bool) {
	top, last := sample[0].fields, sample[len(sample)-1].fields
	square, distinct := len(sample) == len(top), map[string]bool{}
	for _, field := range top {
		distinct[string(field)] = true
	}
	corner := len(top) > 0 && len(top[0]) == 0
	headed = header == Yes || header == Detect && (corner || len(top) < len(last) || len(top) > 1 && !all(top[1:], isNumber) || !square && len(top) > 2 && len(distinct) == len(top))
	first := new(layout).column(sample, 0)
	labelled = headed && (corner || len(top) < len(last)) || len(last) > 0 && len(last[0]) > 0 && !isNumber(last[0]) || !square && len(sample) > 2 && first.unique()
	if names = top; labelled && len(top) >= len(last) && len(top) > 0 {
		names = top[1:]
	}
	if !headed {
		names = make([][]byte, len(names))
		for at := range names {
			names[at] = strconv.AppendInt(nil, int64(at), 10)
		}
	}
	return names, headed, labelled
}

func (e *edgeList) matrixRow(line int, id []byte, cells, names [][]byte) error {
	for at, cell := range cells {
		if len(cell) == 0 || string(cell) == "0" {
			continue
		}
		edge, err := nonzero(bytes.Replace(cell, []byte(","), []byte("."), 1))
		if edge {
			err = e.join(id, names[at])
		}
		if err != nil {
			return &LineError{line, err}
		}
	}
	return e.node(0, id)
}
