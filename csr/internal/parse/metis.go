package parse

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/grouprr/grouprr/internal/keyed"
)

var errMETISShort = errors.New("the file is truncated")

// metisLayout is what a header's fmt and ncon fields say of each node's line.
type metisLayout struct {
	skip int // the node's size and weights, before its neighbours
	step int // 2 where each neighbour has a weight
}

// isNeighbor reports whether a line's field of this index, from 0, would be a neighbour.
func (l metisLayout) isNeighbor(field int) bool {
	return field >= l.skip && (l.step == 1 || (field-l.skip)%2 == 0)
}

func (p *parser) metisHeader() (edges int64, layout metisLayout, err error) {
	line, _ := p.content()
	if len(line) > 0 && (line[0] < '0' || line[0] > '9') {
		p.note("title %s skipped", excerpt(line))
		line, _ = p.content()
	}
	header := append(naturals(line), 0, 1)
	if fields := len(header) - 2; fields < 2 || fields > 4 || header[2] > 111 || header[2]%10 > 1 || header[2]/10%10 > 1 {
		return 0, layout, fmt.Errorf("%s is not a METIS header: nodes, edges, and optionally a format of up to three binary digits", excerpt(line))
	}
	weights := int(min(max(1, header[3]), 1<<20))
	layout = metisLayout{int(header[2]/100) + int(header[2]/10%10)*weights, 1 + int(header[2]%10)}
	return header[1], layout, p.declare(header[0], header[1])
}

// metis reads a header and then one line for each node, which is blank if the node has no neighbours.
func (p *parser) metis() error {
	edges, layout, err := p.metisHeader()
	if err != nil {
		return err
	}
	header, node := p.lines.Number, 0
	var balance uint64 // zero if every edge is listed from both ends
	for line, more := p.lines.Next(); more; line, more = p.lines.Next() {
		if line = bytes.TrimSpace(line); isComment(line) || len(line) == 0 && node >= p.Nodes {
			continue
		}
		if node >= p.Nodes {
			return fmt.Errorf("more lines than the %d nodes that the METIS header declares; a blank line counts as a node", p.Nodes)
		}
		fields := 0
		for field, rest := cutWord(line); field != nil; field, rest = cutWord(rest) {
			if layout.isNeighbor(fields) {
				other, err := index(field, int64(p.Nodes))
				if err == nil {
					err = p.add(uint32(node), other)
				}
				if err != nil {
					return err
				}
				balance += uint64(keyed.Key(node).At(int(other)) - keyed.Key(other).At(node))
			}
			fields++
		}
		if fields > 0 && !layout.isNeighbor(fields) {
			return errors.New("the line lacks a weight that the METIS header's format promises")
		}
		node++
	}
	// An editor may have trimmed the blank lines of isolated nodes at the end; the count of edges tells.
	switch {
	case p.Listed == 2*edges && balance == 0:
		return nil
	case node < p.Nodes && p.Listed < 2*edges:
		return fmt.Errorf("%w: it has lines for %d of the %d nodes that the METIS header declares", errMETISShort, node, p.Nodes)
	case balance != 0:
		return failAt(header, "some edge is not listed from both its ends, as METIS requires")
	default:
		return failAt(header, "the METIS header declares %d edges, but the lines have %d ends of edges, not twice that", edges, p.Listed)
	}
}
