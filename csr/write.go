package csr

import (
	"bufio"
	"io"
	"strconv"
)

// WriteEdgeList writes each edge once, as two node numbers and nothing else, which any graph tool reads.
// A node without neighbours is written as a self-loop, so that Read keeps it.
func (g *Graph) WriteEdgeList(w io.Writer) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	var line []byte
	for u := range g.Nodes() {
		higher := g.high(u)
		if g.degree(u) == 0 {
			higher = []uint32{uint32(u)}
		}
		start := append(strconv.AppendInt(line[:0], int64(u), 10), ' ')
		for _, v := range higher {
			line = append(strconv.AppendInt(start, int64(v), 10), '\n')
			start = line[:len(start)]
			if _, err := buffered.Write(line); err != nil {
				return err
			}
		}
	}
	return buffered.Flush()
}
