package report

import (
	"math"
	"testing"

	"github.com/grouprr/grouprr/bench"
)

func TestTheLargestGraphIsBoundByLoadingOrByATrial(t *testing.T) {
	// At 64 edges a node, loading takes 12 bytes an edge.
	for bytesPerEdge, want := range map[int64]float64{9: 1e9, 40: 2.99e8} {
		var c Curve
		for _, edges := range []int64{64e4, 128e4} {
			c.Points = append(c.Points, Point{Nodes: int(edges / 64), Edges: edges, Memory: 4e7 + bytesPerEdge*edges})
		}
		if got := c.largest(12e9); math.Abs(got-want) > 1 {
			t.Errorf("%d bytes an edge: %g edges, want %g", bytesPerEdge, got, want)
		}
	}
}

func TestTheExpectedErrorIgnoresTheDrawOfTheNoise(t *testing.T) {
	r := bench.Record{Exact: new(uint64(100))}
	r.Count, r.ClipBias, r.NoiseSD, r.Noise, r.Estimate = 105, -2, 4, 900, 1003
	if got := relativeError([]bench.Record{r, r}); math.Abs(got.Value-0.05) > 1e-12 {
		t.Errorf("got %v, want 0.05", got)
	}
}
