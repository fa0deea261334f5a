package parse

import (
	"bytes"
	"errors"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// tgf reads the Trivial Graph Format: lines of a node and its label, a # by itself, and lines of an edge and its label.
func (p *parser) tgf() error {
	r, parted := &roster{parser: p}, false
	for line, more := p.lines.Next(); more; line, more = p.lines.Next() {
		first, rest, _ := blanks.cut(line, 0)
		second, _, _ := blanks.cut(rest, 1)
		var err error
		switch {
		case string(first) == "#":
			parted = parted || len(second) == 0
		case len(first) == 0:
		case !parted:
			err = r.node(0, first)
		case len(second) == 0:
			err = errOneField(line)
		default:
			err = r.join(first, second)
		}
		if err != nil {
			return err
		}
	}
	if !parted {
		return errors.New("no # stands between the nodes and the edges, as it must in TGF; " +
			"if each line is an edge, pass --input-format edges")
	}
	return r.numberListed()
}

// isTGF tells TGF from an edge list with an empty comment: the lines above the # start with different ids, those ids
// are the ends below it, and the labels beside them are not ids. A file that is named as TGF only needs the #.
func isTGF(lines *text.Lines, named bool) bool {
	head, whole := lines.Head()
	afterLast := head.Buffered() // searching forwards is much quicker than searching backwards
	for at := bytes.IndexByte(afterLast, '#'); at >= 0; at = bytes.IndexByte(afterLast, '#') {
		afterLast = afterLast[at+1:]
	}
	nodes, edges, parted := map[string]bool{}, 0, false
	var labels [][]byte
	for line, more := head.Next(); more && edges < sampleSize; line, more = head.Next() {
		first, rest, _ := blanks.cut(line, 0)
		second, _, _ := blanks.cut(rest, 1)
		switch {
		case string(first) == "#" && len(second) == 0 && len(nodes) > 0:
			parted = true
		case len(first) == 0 || string(first) == "#":
		case parted && nodes[string(first)] && nodes[string(second)]:
			edges++
		case parted || nodes[string(first)] || len(head.Buffered()) < len(afterLast):
			return named && (parted || !whole && !nodes[string(first)])
		default:
			nodes[string(first)], labels = true, append(labels, second)
		}
	}
	labels = slices.DeleteFunc(labels, func(label []byte) bool { return nodes[string(label)] || isNumber(label) })
	return named && (parted || !whole) || edges > 1 && 2*len(labels) > len(nodes)
}
