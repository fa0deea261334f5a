package grouprr_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func generate(model csr.Model, nodes, edges int, seed uint64) *csr.Graph {
	return testenv.Must(csr.Generator{Model: model, Nodes: nodes, Edges: int64(edges), Seed: seed}.Generate(context.Background()))
}

func run(g *csr.Graph, c engine.Config, trial int) engine.Result {
	return testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(context.Background(), g, trial))
}

// planOf returns the family's own plan for a config.
func planOf(g *csr.Graph, c engine.Config) *grouprr.Plan {
	plan := testenv.Must(engine.NewPlan(g, c))
	c = plan.Config()
	s := protocol.Setting{Nodes: g.Nodes(), Subgraph: protocol.Subgraph(c.Subgraph), Epsilon: c.Epsilon, Split: protocol.Split(c.Split), Values: plan.Values(), Seed: c.Seed}
	return testenv.Must(testenv.Must(testenv.Must(engine.NewCatalog()).Find(c.Algorithm.String())).Plan(s)).(*grouprr.Plan)
}

// eachAlgorithm runs a subtest for every algorithm and subgraph.
func eachAlgorithm(t *testing.T, test func(t *testing.T, c engine.Config)) {
	for _, subgraph := range []engine.Subgraph{engine.Triangle, engine.FourCycle} {
		for _, a := range engine.Algorithms(subgraph) {
			t.Run(fmt.Sprintf("%s/%s", subgraph, a), func(t *testing.T) { test(t, engine.Config{Algorithm: a, Subgraph: subgraph, Epsilon: 1, Seed: 1}) })
		}
	}
}

// The two forms add the same terms in different orders. One hit more or less would change the estimate by
// W ≥ 1, far more than this allows.
func sameUpToRounding(a, b float64) bool { return math.Abs(a-b) <= 1e-7+1e-11*math.Abs(a) }

func TestFastEqualsLiteral(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		rapid.Check(t, func(rt *rapid.T) {
			nodes := rapid.IntRange(5, map[engine.Subgraph]int{engine.Triangle: 40, engine.FourCycle: 14}[c.Subgraph]).Draw(rt, "nodes")
			g := generate(csr.Social, nodes, rapid.IntRange(1, nodes*(nodes-1)/2).Draw(rt, "edges"), 1)
			c.Seed = rapid.Uint64().Draw(rt, "seed")
			c.Epsilon = rapid.SampledFrom([]float64{0.3, 1, 8}).Draw(rt, "epsilon")
			c.Reduction = rapid.SampledFrom([]float64{1, 3, 8, 16}).Draw(rt, "reduction")
			c.Codec = rapid.SampledFrom(bitset.Codecs()).Draw(rt, "codec")
			c.Rows = rapid.SampledFrom([]engine.RowMode{engine.LazyRows, engine.StoredRows}).Draw(rt, "rows")
			defer simd.Use(rapid.SampledFrom(simd.Forms()).Draw(rt, "form"))()

			fast, literal := run(g, c, 3), testenv.Must(testenv.Must(engine.NewPlan(g, c)).RunLiteral(t.Context(), g, 3))
			if !sameUpToRounding(fast.Estimate, literal.Estimate) {
				rt.Fatalf("fast estimate %v, literal %v", fast.Estimate, literal.Estimate)
			}
			if fast.Sampled || !sameUpToRounding(fast.UploadBytes, literal.UploadBytes) || !sameUpToRounding(fast.DownloadBytes, literal.DownloadBytes) {
				rt.Fatalf("fast wire %+v, literal %+v", *fast.Wire, literal)
			}
		})
	})
}

// These graphs are large enough for several tiles of the smooth release, and for caps and clips that bind.
func TestFastEqualsLiteralOnHundredsOfNodes(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		g := generate(csr.Social, 300, 9000, 2)
		if c.Reduction = 27; c.Subgraph == engine.FourCycle {
			g = generate(csr.Social, 70, 600, 2)
		}
		fast, literal := run(g, c, 0), testenv.Must(testenv.Must(engine.NewPlan(g, c)).RunLiteral(t.Context(), g, 0))
		if !sameUpToRounding(fast.Estimate, literal.Estimate) {
			t.Fatalf("fast estimate %v, literal %v", fast.Estimate, literal.Estimate)
		}
		if c.Algorithm.Release == engine.Cap && fast.ClipBias == 0 {
			t.Fatal("the cap never bound, so this case does not test it")
		}
	})
}

func TestOneSeedGivesOneResultHoweverItRuns(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		g := generate(csr.Social, 4500, 30000, 3) // more than one block of columns
		if c.Reduction = 64; c.Subgraph == engine.FourCycle {
			g = generate(csr.Social, 200, 3000, 3)
		}
		var first engine.Result
		for variant, workers := range []int{1, 2, 7} {
			c.Workers, c.Rows = workers, []engine.RowMode{engine.LazyRows, engine.StoredRows, ""}[variant]
			undo := simd.Use([]simd.Form{simd.AVX512, simd.AVX2, simd.Go}[variant]) // on arm64 the first two stand for NEON
			result := run(g, c, 0)
			undo()
			if result.Seconds, result.Rows = (engine.Seconds{}), ""; variant == 0 {
				first = result
			}
			wire := *result.Wire
			if result.Wire = first.Wire; result != first || wire != *first.Wire {
				t.Fatalf("%d workers: %+v %+v\none worker: %+v %+v", workers, result, wire, first, *first.Wire)
			}
		}
	})
}

// Long lists and a server that keeps every 1 send the count through a scanner, where the processor has one.
func TestLongListsGiveOneResultInEveryForm(t *testing.T) {
	g := generate(csr.Social, 1500, 100_000, 4)
	for name, reduction := range map[string]float64{"grr-full-clip": 9, "grr-full-cap": 9, "grr-css-clip": 8, "grr-css-cap": 8} {
		var estimates []float64
		for _, form := range simd.Forms() {
			undo := simd.Use(form)
			c := engine.Config{Algorithm: named(name), Epsilon: 2, Reduction: reduction, Rows: engine.LazyRows, NoWire: true}
			estimates = append(estimates, run(g, c, 0).Estimate)
			undo()
		}
		if slices.Min(estimates) != slices.Max(estimates) {
			t.Errorf("%s: the forms estimate %v", name, estimates)
		}
	}
}

func TestLiteralProtocolRefusesMisuse(t *testing.T) {
	g := generate(csr.ErdosRenyi, 12, 30, 1)
	plan := testenv.Must(engine.NewPlan(g, engine.Config{Epsilon: 1, Reduction: 8}))
	server, user := plan.NewServer(0), testenv.Must(plan.NewUser(0, 5, g.Neighbors(5)))
	setup := testenv.Must(server.Setup())
	_, early := user.Count(setup)
	report := testenv.Must(user.Report(setup))
	_, truncatedSetup := user.Report(setup[:len(setup)-1])
	_, wrongMessage := user.Count(setup)
	_, incomplete := server.Download(5)
	_, uncounted := server.Estimate()
	_, unordered := plan.NewUser(0, 5, []uint32{3, 2})
	if err := server.ReceiveReport(5, report); err != nil {
		t.Fatal(err)
	}
	for name, err := range map[string]error{
		"count before report": early, "truncated setup": truncatedSetup, "setup as download": wrongMessage,
		"download before all reports": incomplete, "estimate before all counts": uncounted, "unordered neighbours": unordered,
		"second report": server.ReceiveReport(5, report), "unknown user": server.ReceiveReport(12, report),
		"report as count": server.ReceiveCount(5, report),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
