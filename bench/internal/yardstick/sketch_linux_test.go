package yardstick

import (
	"encoding/json"
	"testing"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/internal/testenv"
)

// releasedCap is a grr-css-cap trial of the first release.
func releasedCap(b *testing.B, graph string) entrant {
	program := peer(b, "GROUPRR_RELEASED")
	return entrant{"released", func() sample {
		output, bytes := process(b, program, "run", graph, "--trials=1", "--seed=1", "--workers=2", "--no-exact", "--no-wire", "--format=jsonl")
		var record bench.Record
		testenv.Must(0, json.Unmarshal(output, &record))
		return sample{record.Seconds.Total, bytes}
	}}
}

func BenchmarkSketch(b *testing.B) {
	b.Run("graph=social", func(b *testing.B) {
		graph, budget := social(b), "--download-budget=100KB"
		race(b, gap(b, graph, "Trial"), releasedCap(b, graph), command(b, "triangles", graph, "-asketch-cap", budget), command(b, "defaultRate", graph, "-asketch-cap"),
			command(b, "cycles", graph, "-asketch-cap", "--subgraph=4-cycle", budget), command(b, "defaultCells", graph, "-asketch-cap", "--subgraph=4-cycle"))
	})
	b.Run("graph=orkut", func(b *testing.B) {
		graph := generated(b, "orkut.csr", "social", "--nodes=3072441", "--edges=117185083")
		race(b, command(b, "cap", graph), command(b, "triangles", graph, "-asketch-cap"))
	})
}
