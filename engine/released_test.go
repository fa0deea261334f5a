package engine_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// The file holds what the first release gave for each of its algorithms, in three settings. Work is there
// because it deals a sweep's trials to shards.
func TestReleasedEstimatesAndBytesStay(t *testing.T) {
	reader := csv.NewReader(bytes.NewReader(testenv.Must(os.ReadFile("../testdata/estimates-v1.tsv"))))
	reader.Comma = '\t'
	covered := map[engine.Algorithm]bool{}
	for _, row := range testenv.Must(reader.ReadAll())[1:] {
		number := func(column int) float64 { return testenv.Must(strconv.ParseFloat(row[column], 64)) }
		c := engine.Config{
			Subgraph: engine.Subgraph(row[0]), Algorithm: testenv.Must(engine.ParseAlgorithm(row[1])),
			Epsilon: number(3), Reduction: number(4), DownloadBudget: number(5), Seed: uint64(number(7)),
		}
		testenv.Must(0, c.Codec.UnmarshalText([]byte(row[6])))
		g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: int(number(2)), Seed: 1}.Generate(t.Context()))
		plan := testenv.Must(engine.NewPlan(g, c))
		r := testenv.Must(plan.Run(t.Context(), g, int(number(8))))
		for at, got := range []float64{r.Estimate, r.UploadBytes, r.DownloadBytes, plan.Cost(g).Work} {
			if want := number(9 + at); math.Abs(got-want) > 1e-9*math.Abs(want) {
				t.Errorf("%v: column %d is now %v", row, 9+at, got)
			}
		}
		covered[c.Algorithm] = true
	}
	if len(covered) != len(engine.Algorithms(engine.Triangle)) {
		t.Errorf("only %d algorithms are covered", len(covered))
	}
}
