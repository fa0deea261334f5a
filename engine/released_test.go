package engine_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// goldenRow is one trial of a release: its setting and its outcome, by the columns' names.
type goldenRow map[string]string

func (r goldenRow) number(column string) float64 {
	return testenv.Must(strconv.ParseFloat(r[column], 64))
}

// values reads the algorithm's parameters, which stand as name=value.
func (r goldenRow) values() (values protocol.Values) {
	for _, pair := range strings.Fields(r["values"]) {
		name, number, _ := strings.Cut(pair, "=")
		values = values.With(name, testenv.Must(strconv.ParseFloat(number, 64)))
	}
	return values
}

func (r goldenRow) generator() csr.Generator {
	generator := csr.Generator{Model: csr.Social, Nodes: int(r.number("nodes")), Seed: 1}
	if _, recorded := r["edges"]; recorded {
		generator.Edges = int64(r.number("edges"))
	}
	return generator
}

func readGolden(path string) (rows []goldenRow) {
	reader := csv.NewReader(bytes.NewReader(testenv.Must(os.ReadFile(path))))
	reader.Comma = '\t'
	lines := testenv.Must(reader.ReadAll())
	for _, line := range lines[1:] {
		row := goldenRow{}
		for at, column := range lines[0] {
			row[column] = line[at]
		}
		rows = append(rows, row)
	}
	return rows
}

// Each file holds what one release gave for each of its algorithms, in several settings.
func TestReleasedEstimatesAndBytesStay(t *testing.T) {
	algorithmsIn := map[string]int{"estimates-v1.tsv": 25, "estimates-v2.tsv": 34, "estimates-v3.tsv": 11}
	for file, algorithms := range algorithmsIn {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			covered := map[string]bool{}
			for at, row := range readGolden("../testdata/" + file) {
				if !testing.Short() || at%3 == 0 { // which still has every algorithm
					checkGolden(t, row)
					covered[row["algorithm"]] = true
				}
			}
			if len(covered) != algorithms {
				t.Errorf("%d algorithms are covered, of %d", len(covered), algorithms)
			}
		})
	}
}

//go:noinline
func fusesMultiplyAdd(x float64) bool { return x*x-float64(x*x) != 0 }

// checkGolden compares the work too, because it deals a sweep's trials to shards.
func checkGolden(t *testing.T, row goldenRow) {
	c := engine.Config{
		Subgraph:       engine.Subgraph(row["subgraph"]),
		Algorithm:      testenv.Must(engine.ParseAlgorithm(row["algorithm"])),
		Epsilon:        row.number("epsilon"),
		Protect:        protocol.Protect(row["protect"]),
		Reduction:      row.number("reduction"),
		DownloadBudget: row.number("download_budget"),
		Seed:           uint64(row.number("seed")),
		Values:         row.values(),
	}
	testenv.Must(0, c.Codec.UnmarshalText([]byte(row["codec"])))
	g := testenv.Must(row.generator().Generate(t.Context()))
	plan := testenv.Must(engine.NewPlan(g, c))
	r := testenv.Must(plan.Run(t.Context(), g, int(row.number("trial"))))
	for column, got := range map[string]float64{
		"estimate": r.Estimate, "upload_bytes": r.UploadBytes, "download_bytes": r.DownloadBytes,
		"download_max_bytes": r.DownloadMaxBytes,
		"work":               plan.Cost(g).Work, "list_epsilon": r.List, "edge_epsilon": r.Edge,
	} {
		if _, recorded := row[column]; !recorded {
			continue
		}
		tolerance := 1e-9
		if strings.HasPrefix(column, "download") && fusesMultiplyAdd(0.1) {
			tolerance = 1e-3 // where the cap's cost is flat in D, rounding picks the D that is sent
		}
		capFitted := c.DownloadBudget != 0 && row["algorithm"] == "grr-css-cap"
		if capFitted && fusesMultiplyAdd(0.1) {
			tolerance = 1e-2 // that D can move the last digit of a fitted rate, as it does in the release itself
		}
		if want := row.number(column); !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
			t.Errorf("%v: %s is now %v", row, column, got)
		}
	}
}
