package grouprr_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestReductionResolvesAsInThePaper(t *testing.T) {
	g := generate(csr.ErdosRenyi, 4039, 10, 1)
	most := 1 / (1 + math.Exp(-0.45))
	for _, c := range []struct {
		name      string
		reduction float64
		size      int
		rate      float64
	}{
		{"grr-css-clip", 1000, 10, 0.1}, {"grr-css-clip", 1001, 11, 121.0 / 1001}, {"grr-css-clip", 2, 2, 1}, {"grr-css-clip", 1, 1, 1},
		{"grr-full-clip", 1024, 32, 0}, {"grr-full-clip", 1025, 33, 0},
		{"arr-full-clip", 64, 0, most / 64}, {"arr-one-clip", 64, 0, most / 8}, {"arr-two-clip", 64, 0, most / 4},
	} {
		p := testenv.Must(engine.NewPlan(g, engine.Config{Algorithm: named(c.name), Epsilon: 1, Reduction: c.reduction})).Parameters()
		if p.GroupSize != c.size || math.Abs(p.ServerRate+p.ARRRate-c.rate) > 1e-12 {
			t.Errorf("%s at %v: %+v", c.name, c.reduction, p)
		}
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"grr_css_clip": "grr-css-clip", "grr_smooth": "grr-full-smooth", "arr_one_inf": "arr-one-none", "arr_clip": "arr-full-clip", "GRR-CSS-CAP": "grr-css-cap",
		"grr-one-clip": "grr-full-clip, grr-css-clip, arr-one-clip", "grr-css": "grr-css-none, grr-css-clip", "": "MECHANISM-DOWNLOAD-RELEASE", "grr-css-cap-x": "grr-css-cap",
	} {
		a, err := engine.ParseAlgorithm(name)
		if refused := !strings.Contains(name, "_") && name != "GRR-CSS-CAP"; refused != (err != nil) || refused && !strings.Contains(err.Error(), want) || !refused && a.String() != want {
			t.Errorf("%q: got %v, %v; want %s", name, a, err, want)
		}
	}
}

func TestImpossibleConfigsNameTheCause(t *testing.T) {
	g, nan, arr := generate(csr.ErdosRenyi, 30, 100, 1), math.NaN(), named("arr-one-clip")
	for want, c := range map[string]engine.Config{
		"epsilon is 0":                    {},
		"epsilon is NaN":                  {Epsilon: nan},
		"epsilon is +Inf":                 {Epsilon: math.Inf(1)},
		"sum to 1":                        {Epsilon: 1, Split: engine.Split{0.5, 0.5, 0.5}},
		"split is NaN":                    {Epsilon: 1, Split: engine.Split{nan, 0.5, 0.5}},
		"leaves 0 for the degree":         {Epsilon: 1, Split: engine.Split{0, 0.5, 0.5}},
		"leaves 0 for the count":          {Epsilon: 1, Split: engine.Split{0.5, 0.5, 0}},
		"fewer than two groups":           {Epsilon: 1, GroupSize: 31},
		"reduction is 0.5":                {Epsilon: 1, Reduction: 0.5},
		"reduction and group size":        {Epsilon: 1, Reduction: 8, GroupSize: 2},
		"server rate needs":               {Epsilon: 1, ServerRate: 0.5},
		"server rate is 2":                {Epsilon: 1, GroupSize: 2, ServerRate: 2},
		"only the css download":           {Epsilon: 1, GroupSize: 2, ServerRate: 0.5, Algorithm: named("grr-full-cap")},
		"group size does not apply":       {Epsilon: 1, GroupSize: 2, Algorithm: arr},
		"arr rate does not apply":         {Epsilon: 1, ARRRate: 0.1},
		"at most 0.610639":                {Epsilon: 1, ARRRate: 0.7, Algorithm: arr},
		"cannot resolve":                  {Epsilon: 1, ARRRate: 1e-9, Algorithm: arr},
		"nearest valid ones are grr-full": {Epsilon: 1, Subgraph: engine.FourCycle, Algorithm: named("grr-css-smooth")},
		"unknown subgraph":                {Epsilon: 1, Subgraph: "square"},
		"unknown codec":                   {Epsilon: 1, Codec: 9},
		"workers is -1":                   {Epsilon: 1, Workers: -1},
		"it reaches":                      {Epsilon: 1, DownloadBudget: 1e6},
	} {
		_, err := engine.NewPlan(g, c)
		if _, typed := errors.AsType[*engine.ParameterError](err); !typed || !strings.Contains(err.Error(), want) {
			t.Errorf("want a ParameterError with %q, got %v", want, err)
		}
	}
}

func TestTinyGraphsAndExtremeBudgetsGiveANumberOrARefusal(t *testing.T) {
	t.Parallel()
	graphs := []*csr.Graph{testenv.Must(csr.FromEdges(1, nil)), testenv.Must(csr.FromEdges(20, nil)), generate(csr.ErdosRenyi, 2, 1, 1), generate(csr.ErdosRenyi, 3, 3, 1), generate(csr.ErdosRenyi, 40, 780, 1)}
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		ran := 0
		for _, g := range graphs {
			for _, c.Epsilon = range []float64{1e-300, 2e-5, 1e-3, 1, 50, 1e4, math.MaxFloat64} {
				for _, way := range [][2]float64{{1, 0}, {8, 0}, {1e6, 0}, {1e18, 0}, {0, 30}} {
					c.Reduction, c.DownloadBudget = way[0], way[1]
					if c.DownloadBudget != 0 && (g.Nodes() > 3 || c.Algorithm.Release == engine.Laplace) {
						continue
					}
					plan, err := engine.NewPlan(g, c)
					if _, refused := errors.AsType[*engine.ParameterError](err); refused {
						continue
					}
					r := testenv.Must(testenv.Must(plan, err).Run(t.Context(), g, 0))
					if sum := r.Estimate + r.NoiseSD + r.UploadBytes + r.DownloadBytes + r.DownloadEntropyBytes + r.DownloadRowShare; math.IsNaN(sum) || math.IsInf(sum, 0) {
						t.Fatalf("%d nodes, %+v: %+v %+v", g.Nodes(), c, r, r.Wire)
					}
					ran++
				}
			}
		}
		if ran < 30 {
			t.Fatalf("only %d settings were accepted", ran)
		}
	})
}

func TestDownloadBudgetIsMetWithinATenth(t *testing.T) {
	t.Parallel()
	g := generate(csr.Social, 2000, 60000, 1)
	check := func(c engine.Config) {
		c.Epsilon, c.Seed = 1, 1
		got, _ := mean(trials(t, g, c, 3), func(r engine.Result) float64 { return r.DownloadBytes })
		if math.Abs(got/c.DownloadBudget-1) > 0.1 {
			t.Errorf("%s, %ss, %v: %.0f bytes for a budget of %.0f", c.Algorithm, c.Subgraph, c.Codec, got, c.DownloadBudget)
		}
	}
	for _, name := range []string{"grr-css-cap", "grr-css-clip", "grr-css-smooth", "grr-full-clip", "arr-full-cap", "arr-one-smooth", "arr-two-clip"} {
		check(engine.Config{Algorithm: named(name), DownloadBudget: 2500})
		check(engine.Config{Algorithm: named(name), DownloadBudget: 8000})
	}
	for _, codec := range bitset.Codecs() {
		check(engine.Config{Codec: codec, DownloadBudget: 9000})
		check(engine.Config{Codec: codec, DownloadBudget: 9000, Algorithm: named("arr-one-clip")})
	}
	check(engine.Config{Subgraph: engine.FourCycle, Algorithm: named("grr-full-none"), DownloadBudget: 9000})
	check(engine.Config{Subgraph: engine.FourCycle, Algorithm: named("arr-full-none"), DownloadBudget: 9000})
}

func TestABudgetBetweenTwoStepsGetsTheLowerOne(t *testing.T) {
	t.Parallel()
	g := generate(csr.Social, 2000, 60000, 1)
	// A group size of 1 downloads 250 KB here, and one of 2 less than half of that.
	plan := planOf(g, engine.Config{Algorithm: named("grr-full-cap"), Epsilon: 1, DownloadBudget: 180e3, Seed: 1})
	if size := plan.Mechanism.GroupSize; size != 2 {
		t.Errorf("the group size is %d", size)
	}
}

// The quick forecast jumps from 1.3 to 2 KB here.
func TestNearlyEmptyRowsMeetTheirBudget(t *testing.T) {
	t.Parallel()
	g := generate(csr.ErdosRenyi, 80000, 80000, 1)
	c := engine.Config{Algorithm: named("arr-full-laplace"), Epsilon: 1, DownloadBudget: 1500, Seed: 1}
	got, _ := mean(trials(t, g, c, 10), func(r engine.Result) float64 { return r.DownloadBytes })
	if math.Abs(got/c.DownloadBudget-1) > 0.1 {
		t.Errorf("%.0f bytes for a budget of %.0f", got, c.DownloadBudget)
	}
}

func TestMemoryIsCheckedBeforeAnyWork(t *testing.T) {
	g := generate(csr.ErdosRenyi, 60000, 60000, 1)
	_, err := testenv.Must(engine.NewPlan(g, engine.Config{Epsilon: 1, Subgraph: engine.FourCycle, MaxMemory: 2e9})).Run(t.Context(), g, 0)
	if err == nil || !strings.Contains(err.Error(), "needs about 14.") || !strings.Contains(err.Error(), "fewer nodes") {
		t.Fatalf("got %v", err)
	}
}

func TestRowsAreStoredOnlyWhereThatPaysAndFits(t *testing.T) {
	g := generate(csr.ErdosRenyi, 200000, 200000, 1)
	for _, c := range []struct {
		name     string
		subgraph engine.Subgraph
		memory   float64
		stored   bool
	}{
		{"grr-css-clip", engine.Triangle, 1e12, false}, {"grr-css-smooth", engine.Triangle, 1e12, false},
		{"grr-full-none", engine.FourCycle, 1e12, true}, {"grr-full-none", engine.FourCycle, 2e8, false},
	} {
		plan := planOf(g, engine.Config{Algorithm: named(c.name), Subgraph: c.subgraph, Epsilon: 1})
		need := func(rows protocol.RowMode) float64 {
			return plan.Forecast(g, protocol.Machine{Workers: 2, Memory: c.memory, Rows: rows}).Memory
		}
		if chosen := need(""); chosen > c.memory || (chosen == need(protocol.StoredRows)) != c.stored {
			t.Errorf("%+v: needs %v, where stored rows need %v", c, chosen, need(protocol.StoredRows))
		}
	}
}

// On a dense graph a count that probes reads each bit many times, but smooth's does not probe.
func TestSmoothNeverStoresRowsForTriangles(t *testing.T) {
	g := generate(csr.ErdosRenyi, 200, 15000, 1)
	for name, want := range map[string]engine.RowMode{"grr-full-clip": engine.StoredRows, "grr-full-smooth": engine.LazyRows} {
		if got := run(g, engine.Config{Algorithm: named(name), Epsilon: 1, Reduction: 9}, 0).Rows; got != want {
			t.Errorf("%s has %s rows", name, got)
		}
	}
}

func TestCombinationsThatCannotWorkAreRefused(t *testing.T) {
	g := generate(csr.ErdosRenyi, 30, 100, 1)
	for name, other := range map[string]string{"arr-full-cap": "grr-css-cap", "grr-full-cap": "arr-one-cap"} {
		_, err := engine.NewPlan(g, engine.Config{Protocol: grouprr.WithDownloadOf(name, other), Epsilon: 1, Reduction: 8})
		if err == nil || !strings.Contains(err.Error(), "cannot work") {
			t.Errorf("%s with the download of %s: %v", name, other, err)
		}
	}
}

// A trial allocates a few arrays and some scratch space, far fewer things than it has rows.
func TestCountingAllocatesNothingPerPairOrRow(t *testing.T) {
	for _, name := range []string{"grr-css-clip", "grr-full-laplace", "arr-two-none"} {
		g := generate(csr.ErdosRenyi, 5000, 200000, 1)
		plan := testenv.Must(engine.NewPlan(g, engine.Config{Algorithm: named(name), Epsilon: 1, NoWire: true, Workers: 1, Seed: 1}))
		if count := testing.AllocsPerRun(2, func() { testenv.Must(plan.Run(t.Context(), g, 0)) }); count > float64(g.Nodes())/5 {
			t.Errorf("%s: %v allocations for %d rows and %d pairs", name, count, g.Nodes(), g.Pairs())
		}
	}
}

func TestRunReportsProgressAndStopsWhenCancelled(t *testing.T) {
	g := generate(csr.Social, 600, 9000, 1)
	for _, c := range []engine.Config{{}, {Algorithm: named("grr-css-smooth")}, {Subgraph: engine.FourCycle}} {
		c.Epsilon, c.Workers = 1, 1
		plan, total := testenv.Must(engine.NewPlan(g, c)), 0.0
		testenv.Must(plan.Run(engine.WithProgress(t.Context(), func(share float64) { total += share }), g, 0))
		ctx, cancel := context.WithCancel(t.Context())
		_, err := plan.Run(engine.WithProgress(ctx, func(float64) { cancel() }), g, 0)
		if cancel(); math.Abs(total-1) > 1e-9 || !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: the shares sum to %v, and cancelling gave %v", c, total, err)
		}
	}
}
