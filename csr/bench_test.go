package csr

import (
	"bytes"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

// BenchmarkGraph times reading and exact counting on a social graph with a tenth of Google+'s edges.
func BenchmarkGraph(b *testing.B) {
	g := testenv.Must(Generator{Model: Social, Nodes: 34000, Edges: 1223828, Seed: 1}.Generate(b.Context()))
	var text, binary bytes.Buffer
	testenv.Must(0, g.WriteEdgeList(&text))
	testenv.Must(0, g.WriteBinary(&binary))
	read := func(content []byte) error {
		_, _, err := Read(b.Context(), bytes.NewReader(content), "g", ReadOptions{})
		return err
	}
	for _, step := range []struct {
		name string
		run  func() error
	}{
		{"readText", func() error { return read(text.Bytes()) }},
		{"readBinary", func() error { return read(binary.Bytes()) }},
		{"triangles", func() error { _, err := g.Triangles(b.Context(), 0); return err }},
		{"fourCycles", func() error { _, err := g.FourCycles(b.Context(), 0); return err }},
	} {
		b.Run("step="+step.name, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(0, step.run())
			}
		})
	}
}
