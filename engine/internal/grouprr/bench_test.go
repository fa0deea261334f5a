package grouprr_test

import (
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// BenchmarkTrial times each phase, at reduction 1000, on a social graph with a tenth of Google+'s edges.
// Smooth sensitivity and 4-cycles get smaller graphs.
func BenchmarkTrial(b *testing.B) {
	large, medium, small := generate(csr.Social, 34000, 1223828, 1), generate(csr.Social, 8000, 200000, 1), generate(csr.Social, 1000, 16000, 1)
	for _, c := range []struct {
		algorithm string
		subgraph  engine.Subgraph
		graph     *csr.Graph
	}{
		{"grr-css-none", engine.Triangle, large}, {"grr-css-clip", engine.Triangle, large}, {"grr-css-cap", engine.Triangle, large}, {"arr-one-clip", engine.Triangle, large},
		{"arr-one-cap", engine.Triangle, large}, {"grr-css-smooth", engine.Triangle, medium}, {"grr-full-smooth", engine.FourCycle, small},
	} {
		plan := testenv.Must(engine.NewPlan(c.graph, engine.Config{Algorithm: named(c.algorithm), Subgraph: c.subgraph, Epsilon: 1, Seed: 1}))
		b.Run("subgraph="+string(c.subgraph)+"/algorithm="+c.algorithm, func(b *testing.B) {
			var sum engine.Seconds
			for trial := 0; b.Loop(); trial++ {
				s := testenv.Must(plan.Run(b.Context(), c.graph, trial)).Seconds
				sum.Publish, sum.Count, sum.Wire = sum.Publish+s.Publish, sum.Count+s.Count, sum.Wire+s.Wire
			}
			perTrial := 1e9 / float64(b.N)
			b.ReportMetric(sum.Publish*perTrial, "publish-ns/op")
			b.ReportMetric(sum.Count*perTrial, "count-ns/op")
			b.ReportMetric(sum.Wire*perTrial, "wire-ns/op")
			b.ReportMetric(sum.Count*perTrial/float64(c.graph.Pairs()), "ns/pair")
		})
	}
}
