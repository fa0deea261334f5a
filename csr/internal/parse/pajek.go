package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// pajekFile is the state between the lines of a Pajek file.
type pajekFile struct {
	*parser
	matrix
	section  string
	declared bool  // the network's *Vertices line has been read
	aside    bool  // within a partition, a vector or the like, which has a *Vertices line of its own
	cell     int64 // entries read of the current matrix
}

// pajek reads one network, and merges all its sections of arcs, edges, lists and matrices.
func (p *parser) pajek() error {
	f := &pajekFile{parser: p}
	for line, more := p.content(); more; line, more = p.content() {
		var err error
		first, rest := cutWord(line)
		second, _ := cutWord(rest)
		switch {
		case line[0] == '*':
			err = f.startSection(line)
		case f.aside || f.section == "vertices" || first == nil:
		case !f.declared && len(p.Notes) < mostTitles:
			p.note("title %s skipped", excerpt(line))
		case f.section == "matrix":
			err = f.matrixEntries(line)
		case f.section == "arcslist" || f.section == "edgeslist":
			err = f.list(first, rest)
		case !f.declared:
			err = errNoVertices
		case second == nil:
			err = errOneField(line)
		default:
			err = f.list(first, second)
		}
		if err != nil {
			return err
		}
	}
	if !f.declared {
		return errNoVertices
	}
	return f.endSection()
}

var errNoVertices = errors.New("a Pajek file must start with a *Vertices line")

func (f *pajekFile) endSection() error {
	if f.section == "matrix" && f.cell != f.rows*f.columns {
		return fmt.Errorf("the matrix is truncated: it has %d of its %d×%d entries", f.cell, f.rows, f.columns)
	}
	return nil
}

func (f *pajekFile) startSection(line []byte) error {
	if err := f.endSection(); err != nil {
		return err
	}
	fields := append(words(nil, line[1:]), nil)
	f.section, _, _ = strings.Cut(strings.ToLower(string(fields[0])), ":")
	switch f.section {
	case "network":
		if f.aside = false; f.declared {
			return errors.New("the file holds a second network; save the one to read by itself")
		}
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		f.aside = true
	case "vertices":
		if !f.aside {
			return f.vertices(line, naturals(bytes.Join(fields[1:], []byte(" "))))
		}
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
		if f.aside, f.cell = false, 0; !f.declared {
			return errNoVertices
		}
	default:
		return fmt.Errorf("%s is not a Pajek section that grouprr reads", excerpt(line))
	}
	return nil
}

// vertices reads the number of nodes and, in a two-mode network, how many are of the first mode.
func (f *pajekFile) vertices(line []byte, counts []int64) error {
	if f.declared {
		return errors.New("a second *Vertices line; save the network to read by itself")
	}
	if len(counts) < 1 || len(counts) > 2 || counts[len(counts)-1] > counts[0] {
		return fmt.Errorf("%s must give the number of nodes, and for two modes the size of the first", excerpt(line))
	}
	f.declared, f.matrix = true, matrix{rows: counts[0], columns: counts[0]}
	if first := counts[len(counts)-1]; first > 0 && first < counts[0] {
		f.matrix = matrix{first, counts[0] - first, first}
		f.note("two-mode, %d and %d nodes", f.rows, f.columns)
	}
	return f.declare(counts[0], 0)
}

// list joins one node to several. Pajek allows a minus sign on any node in a list.
func (f *pajekFile) list(from, to []byte) error {
	u, err := index(bytes.TrimPrefix(from, []byte("-")), int64(f.Nodes))
	for field, rest := cutWord(to); field != nil; field, rest = cutWord(rest) {
		v, targetErr := index(bytes.TrimPrefix(field, []byte("-")), int64(f.Nodes))
		if err = cmp.Or(err, targetErr, f.add(u, v)); err != nil {
			break
		}
	}
	return err
}

// matrixEntries reads on in a matrix, whose rows may wrap over several lines.
func (f *pajekFile) matrixEntries(line []byte) error {
	for field, rest := cutWord(line); field != nil; field, rest = cutWord(rest) {
		if f.cell == f.rows*f.columns {
			return fmt.Errorf("the matrix has more than its %d×%d entries", f.rows, f.columns)
		}
		edge, err := nonzero(field)
		if edge {
			err = f.add(uint32(f.cell/f.columns), uint32(f.offset+f.cell%f.columns))
		}
		if err != nil {
			return err
		}
		f.cell++
	}
	return nil
}
