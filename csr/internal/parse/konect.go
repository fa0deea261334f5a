package parse

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/grouprr/grouprr/internal/sysmem"
	"github.com/grouprr/grouprr/internal/units"
)

var konectBanner = regexp.MustCompile(`(?i)^%\s*(sym|asym|bip)(?:\s+(\S+))?\s*$`)

// konect reads KONECT's banner, and the line of sizes that may follow it, before an ordinary edge list.
func (p *parser) konect() error {
	e := newEdgeList(p, declaration{base: 1})
	head, _ := p.lines.Head()
	for line, more := head.Next(); more; line, more = head.Next() {
		if banner := konectBanner.FindSubmatch(bytes.TrimSpace(line)); banner != nil {
			e.bipartite = bytes.EqualFold(banner[1], []byte("bip"))
			if bytes.EqualFold(banner[2], []byte("dynamic")) {
				e.history = &history{directed: bytes.EqualFold(banner[1], []byte("asym"))}
				p.options.Header = cmp.Or(p.options.Header, No)
			}
			for line, more = head.Next(); more && len(bytes.TrimSpace(line)) == 0; {
				line, more = head.Next()
			}
			if size, isComment := bytes.CutPrefix(bytes.TrimSpace(line), []byte("%")); isComment && len(naturals(size)) == 3 {
				counts := naturals(size)
				e.edges, e.nodes = counts[0], [2]int64{counts[1], counts[2]}
			}
			break
		}
	}
	if e.history != nil {
		p.packer = nil // the history is replayed on the lines in their order
	} else if e.bipartite && p.packer != nil {
		p.packer.twoSpaces = true
	}
	if !e.bipartite {
		e.nodes = [2]int64{max(e.nodes[0], e.nodes[1]), 0}
	}
	if err := p.declare(e.nodes[0]+e.nodes[1], e.edges); err != nil {
		return &LineError{head.Number, err}
	}
	if err := e.read(); err != nil || e.history == nil {
		return err
	}
	e.history.replay(p)
	return nil
}

// history is the lines of a dynamic network, in which +1 in the third column adds an edge, −1 removes it, and
// the fourth column is the time.
type history struct {
	directed bool // removing an arc leaves its reverse
	events   []event
}

type event struct {
	edge    [2]uint32
	time    float64
	line    uint32
	removes bool
}

func (h *history) record(fields [][]byte, maxMemory int64) error {
	numbers := [2]float64{1, 0}
	for at := 2; at < min(len(fields), 4); at++ {
		var err error
		if numbers[at-2], err = strconv.ParseFloat(string(fields[at]), 64); err != nil {
			return fmt.Errorf("%s is not a number, as the sign and the time in a dynamic KONECT file must be", excerpt(fields[at]))
		}
	}
	if count := len(h.events); count == cap(h.events) && count > 1<<20 {
		const eventSize = 24
		if err := sysmem.Available(maxMemory).Check("keeping the network's history", 1.25*eventSize*float64(count), smallerGraph); err != nil {
			return err
		}
	}
	h.events = append(h.events, event{time: numbers[1], line: uint32(len(h.events)), removes: numbers[0] < 0})
	return nil
}

// replay keeps the edges whose last event, by time and then by line, adds them. All nodes stay.
func (h *history) replay(p *parser) {
	at := 0
	for _, chunk := range p.Edges {
		for _, edge := range chunk {
			if !h.directed {
				edge = [2]uint32{min(edge[0], edge[1]), max(edge[0], edge[1])}
			}
			h.events[at].edge = edge
			at++
		}
	}
	slices.SortFunc(h.events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.edge[0], b.edge[0]), cmp.Compare(a.edge[1], b.edge[1]), cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line))
	})
	kept, removed := make([]bool, len(h.events)), 0
	for at, e := range h.events {
		if last := at+1 == len(h.events) || h.events[at+1].edge != e.edge; last {
			if kept[e.line] = !e.removes; e.removes {
				removed++
			}
		}
	}
	p.note("dynamic, as it stands at the end; edges removed: %s", units.Count(removed))
	p.Listed = 0
	for c, chunk := range p.Edges {
		p.Edges[c] = chunk[:0]
		for at, edge := range chunk {
			if kept[at] {
				p.Edges[c], p.Listed = append(p.Edges[c], edge), p.Listed+1
			}
		}
		kept = kept[len(chunk):]
	}
}
