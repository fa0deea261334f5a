package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var (
	dimacsProblem = regexp.MustCompile(`^p\s+([a-zA-Z]+\s+)+\d+\s+\d+$`)
	dimacsEdge    = regexp.MustCompile(`^e\s+\d+\s+\d+(\s+\S+)?$`)
	dimacsArc     = regexp.MustCompile(`^[an]\s+\d+\s+\d+(\s+\S+)?$`) // or a node's weight
	// A p line without its word could be an edge of a node called p, so the lines below it decide.
	bareProblem = regexp.MustCompile(`^p\s+\d+\s+\d+$`)
	// The kinds of PACE's problems whose lines are sets of nodes.
	setProblem = regexp.MustCompile(`^p\s+(hs|htd|hgr|hyper\w*)\s`)
)

func isDIMACSComment(line []byte) bool { return line[0] == 'c' && (len(line) == 1 || line[1] <= ' ') }

// dimacs reads the line "p KIND NODES EDGES", and then edges as "e U V", as "a U V" or, as the PACE challenges write
// them, as "U V". Without a p line the numbers are ids like those of an edge list.
func (p *parser) dimacs() error {
	r, declared, sets := &roster{parser: p}, false, false
	var fields [][]byte
	for line, more := p.content(); more; line, more = p.content() {
		if fields = words(fields[:0], line); len(fields) == 0 || line[0] == 'c' {
			continue
		}
		var err error
		switch _, bare := natural(fields[0]); {
		case string(fields[0]) == "p":
			declared, err = true, r.dimacsSizes(line, fields, declared)
			sets = setProblem.Match(line)
		case sets && bare && len(fields) != 2:
			err = errHypergraph
		case len(fields[0]) == 1 && strings.IndexByte("nvdxsft", line[0]) >= 0: // about nodes, or the problem
		case bare && declared:
			err = r.dimacsEdge(line, fields, declared)
		case string(fields[0]) == "e" || string(fields[0]) == "a":
			err = r.dimacsEdge(line, fields[1:], declared)
		case !declared && p.Listed == 0 && len(p.Notes) < mostTitles:
			p.note("title %s skipped", excerpt(line))
		default:
			err = fmt.Errorf("%s is not a line of DIMACS, which starts with c, p, e, a or n", excerpt(line))
		}
		if err != nil {
			return err
		}
	}
	switch {
	case !declared && p.Listed == 0:
		return errors.New("the file has neither the p line of DIMACS nor its lines of edges")
	case !declared:
		p.note("no p line, so a node without edges is not counted")
		return r.numberNodes()
	case p.Listed < r.edges && (2*p.Listed != r.edges || p.Listed < 2):
		return fmt.Errorf("the file is truncated: it has %d of the %d edges that the p line declares", p.Listed, r.edges)
	case p.Listed != r.edges: // some files count each edge from both its ends, and some list it so
		p.note("the p line declares %d edges, and %d are listed", r.edges, p.Listed)
	}
	return nil
}

func (r *roster) dimacsSizes(line []byte, fields [][]byte, declared bool) error {
	sizes := naturals(bytes.Join(fields[max(0, len(fields)-2):], []byte(" ")))
	switch {
	case declared || r.Listed > 0:
		return errors.New("a p line must come once, before the edges; save the graph to read by itself")
	case len(sizes) != 2:
		return fmt.Errorf("%s must end in the numbers of nodes and edges, as p edge 4 5 does", excerpt(line))
	case bytes.Contains(line, []byte("cnf")):
		return errors.New("this is a DIMACS formula, and not a graph")
	}
	r.edges = sizes[1]
	return r.declare(sizes[0], sizes[1])
}

func (r *roster) dimacsEdge(line []byte, ends [][]byte, declared bool) error {
	switch {
	case len(ends) < 2:
		return fmt.Errorf("%s lacks one of an edge's ends", excerpt(line))
	case !declared:
		return r.join(ends[0], ends[1])
	}
	u, uErr := index(ends[0], int64(r.Nodes))
	v, vErr := index(ends[1], int64(r.Nodes))
	return cmp.Or(uErr, vErr, r.add(u, v))
}
