package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// This file reads the two formats that give a node one line, and each of its neighbours another.

// lgl reads "# NODE", and under it lines of a neighbour and perhaps a weight.
func (p *parser) lgl() error {
	r := &roster{parser: p}
	err := eachLGL(p.lines, func(node, neighbor []byte, _ bool) error {
		if neighbor == nil {
			return r.node(0, node)
		}
		return r.join(node, neighbor)
	})
	if err != nil {
		return err
	}
	return r.numberNodes()
}

// eachLGL calls visit for each node, with no neighbour, and then for each of its neighbours.
func eachLGL(lines *text.Lines, visit func(node, neighbor []byte, weighted bool) error) error {
	var node []byte
	for line, more := lines.Next(); more; line, more = lines.Next() {
		rest, starts := bytes.CutPrefix(bytes.TrimSpace(line), []byte("#"))
		var err error
		rest = bytes.TrimSpace(rest)
		switch last := bytes.LastIndexAny(rest, " \t"); {
		case starts && len(rest) > 0:
			node = append(node[:0], rest...)
			err = visit(node, nil, false)
		case !starts && len(rest) == 0:
		case starts || node == nil:
			err = fmt.Errorf("%s is not a line of LGL: # and a node, or under that a neighbour and perhaps a weight", excerpt(line))
		case last > 0 && isNumber(rest[last+1:]):
			err = visit(node, bytes.TrimSpace(rest[:last]), true)
		default:
			err = visit(node, rest, false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isLGL tells LGL from an edge list with comments: what follows a # is a neighbour elsewhere, and no neighbour comes
// twice under one node.
func isLGL(lines *text.Lines, named bool) (bool, error) {
	head, _ := lines.Head()
	body := *head
	if (&parser{lines: &body}).content(); !bytes.HasPrefix(bytes.TrimSpace(head.Buffered()), []byte("#")) || !named && bytes.IndexByte(body.Buffered(), '#') < 0 {
		return false, nil
	}
	under := map[string]int{} // the number of the last node that had the neighbour
	var nodes, repeats, recurring int
	single, spaced, wordy := true, false, false
	err := eachLGL(head, func(node, neighbor []byte, weighted bool) error {
		if neighbor == nil {
			nodes, recurring = nodes+1, recurring+min(1, under[string(node)])
			return nil
		}
		if bytes.Equal(node, neighbor) || under[string(neighbor)] == nodes {
			repeats++
		}
		spaced = spaced || bytes.ContainsAny(neighbor, " \t,;|")
		under[string(neighbor)], single, wordy = nodes, single && !weighted, wordy || !isNumber(neighbor)
		if repeats > nodes+sampleSize {
			return errors.ErrUnsupported
		}
		return nil
	})
	switch {
	case err != nil || len(under) == 0 || 2*repeats >= nodes && !single || spaced && (nodes < 3 || 3*recurring < nodes):
		return false, nil //nolint:nilerr // it is some other format
	case named || single || recurring > 0 && wordy:
		return true, nil
	case recurring > 0:
		return false, errors.New("this reads both as LGL and as an edge list with comments; choose with --input-format lgl or --input-format edges")
	}
	return false, nil
}

var errBlockShort = errors.New("the file is truncated: its last node has fewer neighbours than it declares")

// multiline reads networkx's multiline adjacency lists: a node and its number of neighbours, and then a line for
// each of those, which ends in {…}. One character of any kind stands between the fields.
func (p *parser) multiline() error {
	r := &roster{parser: p}
	for line, more := p.content(); more; line, more = p.content() {
		end := len(bytes.TrimRight(line, "0123456789"))
		count, counted := natural(line[end:])
		if !counted || end < 2 || bytes.IndexByte([]byte(" \t,;|"), line[end-1]) < 0 {
			return fmt.Errorf("expected a node and its number of neighbours, but found %s", excerpt(line))
		}
		node, between := bytes.Clone(line[:end-1]), []byte{line[end-1], '{'}
		err := r.node(0, node)
		for ; count > 0 && err == nil; count-- {
			if line, more = p.content(); !more {
				return errBlockShort
			}
			neighbor, _, found := bytes.Cut(line, between)
			if !found {
				return fmt.Errorf("expected a neighbour of %s and then {…}, but found %s", excerpt(node), excerpt(line))
			}
			err = r.join(node, neighbor)
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(p.lines.Err(), r.numberNodes())
}
