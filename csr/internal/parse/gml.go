package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
)

// mostDepth bounds how deep the lists of GML and the elements of XML may nest.
const mostDepth = 1000

var errTooDeep = fmt.Errorf("the file nests deeper than the limit of %d levels", mostDepth)

// gmlFile reads GML: keys with values, where a value is a word, a quoted string, or more of the same in brackets.
type gmlFile struct {
	roster
	rest    []byte      // of the present line
	renames [][2]uint32 // each node's id and label, for as long as every label is a plain number
}

// gml reads the ids of a graph's nodes and the sources and targets of its edges, and passes over all else.
func (p *parser) gml() error {
	f, graphs := &gmlFile{roster: roster{parser: p}}, 0
	for {
		word, err := f.word()
		switch {
		case err != nil:
			return err
		case word == nil && graphs == 0:
			return errors.New("a GML file must have a list that starts with graph [")
		case word == nil:
			f.rename()
			return f.numberListed()
		case string(word) == "]":
			return errors.New("this ] closes no list")
		case string(word) == "[":
			err = f.skip(1)
		case !bytes.EqualFold(word, []byte("graph")):
		default:
			if word, err = f.word(); string(word) != "[" {
				break
			}
			if graphs++; graphs > 1 {
				return errSecondGraph
			}
			err = f.pairs(f.graphEntry)
		}
		if err != nil {
			return err
		}
	}
}

var (
	errSecondGraph = errors.New("the file holds a second graph; save the one to read by itself")
	errGMLShort    = errors.New("the file is truncated: a list that starts with [ is never closed")
)

// word returns the next bracket, bare word or string with its quotes, or nil at the end of the file. It is valid
// until the next call. Of a string over several lines, it returns the first line.
func (f *gmlFile) word() ([]byte, error) {
	for {
		for len(f.rest) > 0 && f.rest[0] <= ' ' {
			f.rest = f.rest[1:]
		}
		if len(f.rest) > 0 && f.rest[0] != '#' {
			break
		}
		var more bool
		if f.rest, more = f.lines.Next(); !more {
			return nil, nil
		}
	}
	end := 1
	switch f.rest[0] {
	case '[', ']':
	case '"':
		if end = closingQuote(f.rest[1:]) + 2; end == 1 {
			return f.longString()
		}
	default:
		for end < len(f.rest) && f.rest[end] > ' ' && f.rest[end] != '[' && f.rest[end] != ']' && f.rest[end] != '"' {
			end++
		}
	}
	word := f.rest[:end]
	f.rest = f.rest[end:]
	return word, nil
}

// closingQuote finds the end of a string, or returns -1. GML has no escapes, but some programs write \" all the
// same, so such a quote ends the string only if no other quote is left for that.
func closingQuote(rest []byte) int {
	at := bytes.IndexByte(rest, '"')
	if at <= 0 || rest[at-1] != '\\' {
		return at
	}
	near := rest[:min(len(rest), at+1000)]
	for later := at + 1; later < len(near); later++ {
		if near[later] == '"' && near[later-1] != '\\' {
			if bytes.Count(near[later:], []byte(`"`))%2 == 1 {
				return later
			}
			break
		}
	}
	return at
}

func (f *gmlFile) longString() ([]byte, error) {
	word, start := bytes.Clone(f.rest), f.lines.Number
	for line, more := f.lines.Next(); more; line, more = f.lines.Next() {
		if at := closingQuote(line); at >= 0 {
			f.rest = line[at+1:]
			return word, nil
		}
	}
	return nil, failAt(start, "a quote is opened here and never closed")
}

// skip passes over the rest of a list that is open at the given depth.
func (f *gmlFile) skip(depth int) error {
	for open := 1; open > 0; {
		switch word, err := f.word(); {
		case word == nil:
			return cmp.Or(err, errGMLShort)
		case word[0] == ']':
			open--
		case word[0] == '[':
			if open++; depth+open > mostDepth {
				return errTooDeep
			}
		}
	}
	return nil
}

// pairs calls visit with each key, in lower case, and value of an open list. visit must consume a value that is a list.
func (f *gmlFile) pairs(visit func(key, value []byte) error) error {
	var key []byte
	for {
		word, err := f.word()
		switch {
		case word == nil:
			return cmp.Or(err, errGMLShort)
		case word[0] == ']':
			return nil
		case word[0] == '[' || word[0] == '"':
			return fmt.Errorf("expected a GML key such as node, id or source, but found %s", excerpt(word))
		}
		key = key[:0]
		for _, c := range word {
			key = append(key, c|0x20)
		}
		switch word, err = f.word(); {
		case word == nil:
			return cmp.Or(err, errGMLShort)
		case word[0] == ']':
			return errors.New("the last key of this GML list has no value; a value with spaces needs quotes")
		}
		if err := visit(key, word); err != nil {
			return err
		}
	}
}

func (f *gmlFile) graphEntry(kind, value []byte) error {
	keys := [2]string{"id", "label"}
	switch {
	case value[0] != '[':
		return nil
	case string(kind) == "edge":
		keys = [2]string{"source", "target"}
	case string(kind) != "node":
		return f.skip(2)
	}
	var found [2][]byte
	err := f.pairs(func(key, value []byte) error {
		if value[0] == '[' {
			return f.skip(3)
		}
		for at := range keys {
			if string(key) == keys[at] {
				found[at] = bytes.Clone(bytes.Trim(value, `"`))
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case keys[0] == "source" && (found[0] == nil || found[1] == nil):
		return errors.New("the edge that ends here lacks its source or its target")
	case keys[0] == "source":
		return f.join(found[0], found[1])
	case found[0] == nil: // igraph allows it, as no edge can name such a node
		found[0] = fmt.Appendf(nil, "\uffff%d", f.alone[0].Listed)
	}
	id, plainID := plainNumber(found[0])
	if label, plain := plainNumber(found[1]); plain && plainID && int64(len(f.renames)) == f.alone[0].Listed {
		f.renames = append(f.renames, [2]uint32{id, label})
	}
	return f.node(0, found[0])
}

// rename orders the nodes by their labels if each has a number of its own. networkx keeps a node's id there, and
// counts up the GML ids in the order in which it met the nodes.
func (f *gmlFile) rename() {
	labels, taken, changes := map[uint32]uint32{}, map[uint32]bool{}, false
	for _, pair := range f.renames {
		labels[pair[0]], taken[pair[1]], changes = pair[1], true, changes || pair[0] != pair[1]
	}
	ends, complete := idSpace{columns: []int{0, 1}}, changes && int64(min(len(labels), len(taken))) == f.alone[0].Listed
	if complete {
		ends.each(f.Edges, func(token *uint32) {
			_, listed := labels[*token]
			complete = complete && listed
		})
	}
	for _, edges := range [][][][2]uint32{f.Edges, f.alone[0].Edges} {
		if complete {
			ends.each(edges, func(token *uint32) { *token = labels[*token] })
		}
	}
}
