package yardstick

import (
	"testing"
)

func BenchmarkSketch(b *testing.B) {
	b.Run("graph=social", func(b *testing.B) {
		graph, budget := social(b), "--download-budget=100KB"
		race(b, gap(b, graph, "Trial"),
			command(b, "triangles", graph, "-asketch-cap", budget),
			command(b, "defaultRate", graph, "-asketch-cap"),
			command(b, "cycles", graph, "-asketch-cap", "--subgraph=4-cycle", budget),
			command(b, "defaultCells", graph, "-asketch-cap", "--subgraph=4-cycle"))
	})
	b.Run("graph=orkut", func(b *testing.B) {
		graph := orkut(b)
		race(b, command(b, "cap", graph), command(b, "triangles", graph, "-asketch-cap"))
	})
}

func orkut(b *testing.B) string {
	return generated(b, "orkut.csr", "social", "--nodes=3072441", "--edges=117185083")
}
