package sketch_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// sigmas is every test's tolerance in standard errors. A right program misses it about once in 10⁵ checks.
const sigmas = 4.5

var subgraphs = []engine.Subgraph{engine.Triangle, engine.FourCycle}

func capped(subgraph engine.Subgraph, epsilon float64) engine.Config {
	return engine.Config{Algorithm: engine.Named("sketch-cap"), Subgraph: subgraph, Epsilon: epsilon, Seed: 1}
}

func social(t *testing.T, nodes int, edges int64) *csr.Graph {
	return testenv.Must(csr.Generator{Model: csr.Social, Nodes: nodes, Edges: edges, Seed: 1}.Generate(t.Context()))
}

func exact(t *testing.T, g *csr.Graph, subgraph engine.Subgraph) float64 {
	if subgraph == engine.FourCycle {
		return float64(testenv.Must(g.FourCycles(t.Context(), 0)))
	}
	return float64(testenv.Must(g.Triangles(t.Context(), 0)))
}

// hubs returns a graph whose last nodes know every other. One makes a star, and all of them a clique.
func hubs(nodes, count int) *csr.Graph {
	var edges []csr.Edge
	for hub := nodes - count; hub < nodes; hub++ {
		for other := range hub {
			edges = append(edges, csr.Edge{uint32(other), uint32(hub)})
		}
	}
	return testenv.Must(csr.FromEdges(nodes, edges))
}

// sameForms runs a trial in both forms, and returns the fast one's result if they agree.
func sameForms(t *testing.T, g *csr.Graph, c engine.Config) engine.Result {
	t.Helper()
	plan := testenv.Must(engine.NewPlan(g, c))
	fast, literal := testenv.Must(plan.Run(t.Context(), g, 1)), testenv.Must(plan.RunLiteral(t.Context(), g, 1))
	bytes := math.Abs(fast.UploadBytes-literal.UploadBytes) + math.Abs(fast.DownloadBytes-literal.DownloadBytes)
	if math.Abs(fast.Estimate-literal.Estimate) > 1e-12*math.Abs(fast.Estimate) || bytes > 1e-9 {
		t.Fatalf("%ss on %d nodes, ε = %v, %v: fast %v %+v, literal %+v",
			c.Subgraph, g.Nodes(), c.Epsilon, c.Values, fast.Estimate, *fast.Wire, literal)
	}
	return fast
}

// The budgets take the buckets through bytes, 16 bits and beyond, and the allowances beyond a lane.
func TestFastEqualsLiteralAtAnyBudgetAndShape(t *testing.T) {
	graphs := []*csr.Graph{
		hubs(1, 0), hubs(3, 3), hubs(20, 0), hubs(150, 1), hubs(70, 70), hubs(200, 3), social(t, 120, 2000),
	}
	for _, subgraph := range subgraphs {
		bound := false
		for at, g := range graphs {
			for x, epsilon := range []float64{3e-4, 0.004, 0.1, 0.5, 1, 4, 10, 1e4, math.MaxFloat64} {
				c := capped(subgraph, epsilon)
				c.Values = c.Values.With("cell_step", float64(1+(at+x)%3))
				if subgraph == engine.FourCycle {
					c.Values = c.Values.With("families", float64(1+x%3)).With("cells", float64(1+at))
				} else if x%2 == 1 {
					c.Values = c.Values.With("cell_rate", 2)
				}
				bound = sameForms(t, g, c).ClipBias != 0 || bound
			}
		}
		if !bound {
			t.Errorf("%s: the cap never bound, so these cases do not test it", subgraph)
		}
	}
}

func TestRoundedBucketsAreUnbiased(t *testing.T) {
	g := social(t, 40, 400)
	for _, subgraph := range subgraphs {
		c := engine.Config{Algorithm: engine.Named("sketch-none"), Subgraph: subgraph, Epsilon: 3, Seed: 1}
		c.NoWire, c.Workers = true, 1
		c.Values = c.Values.With("cell_step", 3)
		plan, want := testenv.Must(engine.NewPlan(g, c)), exact(t, g, subgraph)
		estimates := make([]float64, 4000)
		for trial := range estimates {
			estimates[trial] = testenv.Must(plan.Run(t.Context(), g, trial)).Estimate
		}
		mean, deviation := stat.MeanStdDev(estimates, nil)
		stdErr := stat.StdErr(deviation, float64(len(estimates)))
		if math.Abs(mean-want) > sigmas*stdErr || stdErr > 0.02*want {
			t.Errorf("%s: mean %.1f ± %.1f, exact %.0f", subgraph, mean, stdErr, want)
		}
	}
}

// The noise over its stated deviation has a mean square of 1, and a fourth moment of at most 6, a single Laplace draw's.
func TestNoiseHasItsStatedDeviation(t *testing.T) {
	const trials = 600
	g := social(t, 60, 500)
	for _, subgraph := range subgraphs {
		c := capped(subgraph, 2)
		c.NoWire, c.Workers = true, 1
		plan, square := testenv.Must(engine.NewPlan(g, c)), 0.0
		for trial := range trials {
			r := testenv.Must(plan.Run(t.Context(), g, trial))
			square += r.Noise * r.Noise / (r.NoiseSD * r.NoiseSD) / trials
		}
		if math.Abs(square-1) > sigmas*math.Sqrt(5.0/trials) {
			t.Errorf("%s: the standardised noise has a mean square of %.3f", subgraph, square)
		}
	}
}

func TestDownloadBudgetIsMetOrRefusedWithItsRange(t *testing.T) {
	g := social(t, 2000, 60000)
	for _, subgraph := range subgraphs {
		for _, epsilon := range []float64{0.1, 1, 10} {
			for _, budget := range []float64{3000, 20000} {
				c := capped(subgraph, epsilon)
				c.DownloadBudget = budget
				w := testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(t.Context(), g, 0)).Wire
				if math.Abs(w.DownloadBytes/budget-1) > 0.1 || w.DownloadRowBytes > 1.05*w.DownloadEntropyBytes {
					t.Errorf("%s at ε = %v, for a budget of %v: %+v", subgraph, epsilon, budget, *w)
				}
			}
		}
		for _, budget := range []float64{25, 1e9} {
			c := capped(subgraph, 1)
			c.DownloadBudget = budget
			if _, err := engine.NewPlan(g, c); err == nil || !strings.Contains(err.Error(), "it reaches") {
				t.Errorf("%s, a budget of %v: %v", subgraph, budget, err)
			}
		}
	}
}

// An error from so many trials is uncertain by 1/√(2·trials) of itself. The limits are the project's targets.
func TestErrorsOnRealGraphs(t *testing.T) {
	const trials = 60
	const facebook, wiki, email = "facebook_combined.txt", "Wiki-Vote.txt", "email-Eu-core.txt"
	for _, c := range []struct {
		config        func(engine.Subgraph, float64) engine.Config
		file          string
		subgraph      engine.Subgraph
		budget, limit float64
	}{
		{capped, facebook, engine.Triangle, 4500, 0.047},
		{capped, facebook, engine.Triangle, 12000, 0.034},
		{capped, wiki, engine.Triangle, 12000, 0.075},
		{capped, email, engine.FourCycle, 8000, 0.17},
		{capped, facebook, engine.FourCycle, 33000, 0.09},
		{teamsCap, facebook, engine.Triangle, 1300, 0.04},
		{teamsCap, facebook, engine.Triangle, 12000, 0.022},
		{teamsCap, email, engine.FourCycle, 2000, 0.19},
		{teamsCap, wiki, engine.FourCycle, 14000, 0.095},
	} {
		g, _, err := csr.ReadFile(t.Context(), testenv.Graph(t, c.file), csr.ReadOptions{})
		config := c.config(c.subgraph, 1)
		config.DownloadBudget = c.budget
		rmse, bias := measure(t, testenv.Must(g, err), config, trials)
		if rmse > c.limit*(1+sigmas/math.Sqrt(2*trials)) || math.Abs(bias) > c.limit/2 {
			t.Errorf("%s, %+v: error %.4f, bias %.4f", config.Algorithm, c, rmse, bias)
		}
	}
}

func TestEveryPhaseReportsItsShareOfTheProgress(t *testing.T) {
	g := social(t, 600, 9000)
	for _, name := range []string{"sketch-cap", "teams-cap"} {
		for _, noWire := range []bool{false, true} {
			c := engine.Config{Algorithm: engine.Named(name), Epsilon: 1, Workers: 1, NoWire: noWire}
			var total, largest float64
			ctx := engine.WithProgress(t.Context(), func(share float64) {
				total += share
				largest = max(largest, share)
			})
			testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(ctx, g, 0))
			if math.Abs(total-1) > 1e-9 || largest > 0.1 {
				t.Errorf("%+v: the shares sum to %v, and reach %v", c, total, largest)
			}
		}
	}
}
