package yardstick

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

func facebook(b *testing.B) string { return testenv.Graph(b, "facebook_combined.txt") }

// trials is the mean of publish plus count over some trials with two workers. It keeps their records.
func trials(b *testing.B, name string, g *csr.Graph, subgraph engine.Subgraph, algorithm string, count int, records *[]bench.Record) entrant {
	config := engine.Config{Algorithm: testenv.Must(engine.ParseAlgorithm(algorithm)), Subgraph: subgraph, Epsilon: 1, Seed: 1, Workers: 2, NoWire: true}
	plan, subject := testenv.Must(engine.NewPlan(g, config)), bench.Subject{Graph: g, Exact: new(testenv.Must(bench.Exact(b.Context(), g, subgraph, 2)))}
	records = cmp.Or(records, new([]bench.Record))
	return entrant{name, func() (s sample) {
		for range count {
			record := testenv.Must(subject.Run(b.Context(), plan, len(*records)))
			*records, s.seconds = append(*records, record), s.seconds+record.Seconds.Total/float64(count)
		}
		return s
	}}
}

func BenchmarkReleases(b *testing.B) {
	for _, name := range []string{"facebook_combined.txt", "Wiki-Vote.txt"} {
		b.Run("graph="+name, func(b *testing.B) {
			g := read(b, testenv.Graph(b, name))
			race(b, trials(b, "clip", g, engine.Triangle, "grr-css-clip", 20, nil), trials(b, "cap", g, engine.Triangle, "grr-css-cap", 20, nil),
				trials(b, "smooth", g, engine.Triangle, "grr-css-smooth", 5, nil))
		})
	}
}

func BenchmarkFourCycles(b *testing.B) {
	for _, name := range []string{"email-Eu-core.txt", "facebook_combined.txt"} {
		b.Run("graph="+name, func(b *testing.B) {
			g := read(b, testenv.Graph(b, name))
			factor, product := mat.NewDense(g.Nodes(), g.Nodes(), nil), mat.NewDense(g.Nodes(), g.Nodes(), nil)
			factor.Apply(func(i, j int, _ float64) float64 { return float64(1 + i*j%7) }, factor) // gonum skips zeros
			race(b, timed("gonum", func() {
				for range 3 {
					product.Mul(factor, factor)
				}
			}), trials(b, "smooth", g, engine.FourCycle, "grr-full-smooth", 1, nil))
		})
	}
}

// pythonTrial times the four steps of the authors' estimator, without loading the graph or its cost formulas.
const pythonTrial = `
import sys, time, networkx
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
from triangles import TriangleEstimator
graph = networkx.read_edgelist(sys.argv[2], nodetype=int)
run = TriangleEstimator(graph, 1, 1000, dict(graph_publishing="GRR", downloading="css", counting="chebyshev"))
start = time.perf_counter()
for step in run._degree_publishing, run._graph_publishing, run._graph_communication, run._triangle_counting:
    step()
print(time.perf_counter() - start)
`

func BenchmarkAgainstPython(b *testing.B) {
	sources := peer(b, "GROUPRR_AUTHORS_SRC")
	race(b, trials(b, "clip", read(b, facebook(b)), engine.Triangle, "grr-css-clip", 200, nil), entrant{"python", func() sample {
		output, bytes := process(b, cmp.Or(os.Getenv("PYTHON"), "python3"), "-c", pythonTrial, sources, facebook(b))
		return sample{testenv.Must(strconv.ParseFloat(strings.TrimSpace(string(output)), 64)), bytes}
	}})
}

// BenchmarkAgainstTriangleLDP takes that program's time per trial as the difference between a run of many trials and a
// run of one, which removes its reading and its exact counts. Both programs' errors are reported too.
func BenchmarkAgainstTriangleLDP(b *testing.B) {
	const many = 201
	program, g := peer(b, "GROUPRR_TRIANGLELDP"), read(b, facebook(b))
	var edges strings.Builder
	testenv.Must(0, g.WriteEdgeList(&edges))
	dir := b.TempDir()
	graph := filepath.Join(dir, "edges.csv")
	testenv.Must(0, os.WriteFile(graph, fmt.Appendf(nil, "#nodes\n%d\nnode,node\n%s", g.Nodes(), strings.ReplaceAll(edges.String(), " ", ",")), 0o666))
	rate := testenv.Must(engine.NewPlan(g, engine.Config{Algorithm: testenv.Must(engine.ParseAlgorithm("arr-one-clip")), Epsilon: 1})).Parameters().ARRRate
	seconds := func(count int) float64 {
		return timed("", func() {
			process(b, program, graph, "-1", fmt.Sprintf("1-%.9f", rate*rate), "2", "6-150", fmt.Sprint(count, "-1"), "3")
		}).run().seconds
	}
	var records []bench.Record
	race(b, trials(b, "arr", g, engine.Triangle, "arr-one-clip", 1000, &records),
		entrant{"triangleldp", func() sample { one := seconds(1); return sample{seconds: (seconds(many) - one) / (many - 1)} }})

	table := testenv.Must(filepath.Glob(filepath.Join(dir, fmt.Sprintf("res_*itr%d*.csv", many))))[0]
	reader := csv.NewReader(strings.NewReader(string(testenv.Must(os.ReadFile(table)))))
	reader.FieldsPerRecord = -1
	var squares float64
	for _, row := range testenv.Must(reader.ReadAll())[1 : 1+many] {
		relative := testenv.Must(strconv.ParseFloat(row[2], 64))
		squares += relative * relative
	}
	b.ReportMetric(math.Sqrt(squares/many), "triangleldp-relative-rmse")
	b.ReportMetric(bench.Summarize(records).Relative.RMSE.Value, "arr-relative-rmse")
}
