package rivals_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// sigmas is the tolerance in standard errors, which chance exceeds about once in 10⁵ checks.
const sigmas = 4.5

// sample returns a figure of each of some trials. It calls the fast form itself, since the engine's look at the
// free memory would cost more than a trial on a small graph.
func sample(t *testing.T, g *csr.Graph, c engine.Config, trials int, figure func(protocol.Result) float64) []float64 {
	resolved := testenv.Must(engine.NewPlan(g, c))
	s := protocol.Setting{
		Nodes: g.Nodes(), Subgraph: protocol.Subgraph(c.Subgraph), Epsilon: c.Epsilon, Seed: c.Seed,
		Split: protocol.Split(resolved.Config().Split), Values: resolved.Values(),
	}
	p := testenv.Must(testenv.Must(engine.NewCatalog()).Find(c.Algorithm.String()))
	fast := testenv.Must(p.Plan(s)).(protocol.Fast)
	values, machine := make([]float64, trials), protocol.Machine{Workers: 1, Memory: math.Inf(1)}
	for number := range values {
		trial := &protocol.Trial{Graph: g, Number: number, Machine: machine, Progress: func(float64) {}}
		values[number] = figure(testenv.Must(fast.Run(t.Context(), trial)))
	}
	return values
}

func square(x float64) float64 { return x * x }

func checkMean(t *testing.T, what string, values []float64, want float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(values, nil)
	if stdErr := stat.StdErr(deviation, float64(len(values))); math.Abs(mean-want) > sigmas*stdErr {
		t.Errorf("%s is %v ± %v, want %v", what, mean, stdErr, want)
	}
}

func TestOneRoundHasItsExactVariance(t *testing.T) {
	g := social(t, 40, 200)
	n, exact := float64(g.Nodes()), float64(testenv.Must(g.Triangles(t.Context(), 1)))
	var squares float64 // of the pairs' common neighbours
	for i := range g.Nodes() {
		for j := range i {
			apart := func(k uint32) bool { return !slices.Contains(g.Neighbors(j), k) }
			common := slices.DeleteFunc(slices.Clone(g.Neighbors(i)), apart)
			squares += float64(len(common) * len(common))
		}
	}
	c := config("one-round")
	for _, c.Epsilon = range []float64{0.5, 1.5, 4} { // each of the three terms leads at one of these
		v := math.Exp(c.Epsilon) / square(math.Expm1(c.Epsilon))
		variance := v*squares + v*v*float64(g.Edges())*(n-2) + v*v*v*n*(n-1)*(n-2)/6
		squaredErrors := sample(t, g, c, 6000, func(r protocol.Result) float64 { return square(r.Estimate - exact) })
		checkMean(t, "the squared error", squaredErrors, variance)
	}
}

func TestNoiseHasItsStatedDeviation(t *testing.T) {
	g := social(t, 40, 200)
	for _, name := range []string{
		"column-low", "column-all", "column-teams", "vertex-centric", "edge-orient", "two-round",
	} {
		ratios := sample(t, g, config(name), 1000, func(r protocol.Result) float64 { return square(r.Noise / r.NoiseSD) })
		checkMean(t, name+"'s squared noise over its variance", ratios, 1)
	}
}

func TestCountsBeforeClippingAreUnbiased(t *testing.T) {
	g := social(t, 40, 300)
	exact := float64(testenv.Must(g.Triangles(t.Context(), 1)))
	for _, name := range []string{"column-low", "column-all", "vertex-centric", "two-round"} {
		c := config(name)
		c.Epsilon = 4
		if name == "column-low" {
			c.Values = c.Values.With("bits", 1)
		}
		checkMean(t, name+"'s count", sample(t, g, c, 1000, func(r protocol.Result) float64 { return r.Count }), exact)
	}
}

// The errors are those of the authors' programs, of a separate prototype, or of the exact variance. The bytes are by
// formula, without framing.
func TestFiguresOnRealGraphs(t *testing.T) {
	const trials, referenceTrials = 40, 20
	for _, test := range []struct {
		file, name      string
		subgraph        engine.Subgraph
		error, download float64
	}{
		{"congress.edgelist", "one-round", engine.Triangle, 0.097, 0},
		{"congress.edgelist", "one-round", engine.FourCycle, 0.092, 0},
		{"facebook_combined.txt", "column-low", engine.Triangle, 0.031, 1010},
		{"facebook_combined.txt", "column-all", engine.Triangle, 0.025, 2019},
		{"facebook_combined.txt", "vertex-centric", engine.Triangle, 0.027, 1.019e6},
		{"facebook_combined.txt", "edge-orient", engine.Triangle, 0.089, 1.019e6},
		{"facebook_combined.txt", "two-round", engine.Triangle, 0.61, 0.340e6},
		{"facebook_combined.txt", "wedge", engine.Triangle, 1.6, 0},
	} {
		t.Run(test.name+"/"+string(test.subgraph), func(t *testing.T) {
			g, _, err := csr.ReadFile(t.Context(), testenv.Graph(t, test.file), csr.ReadOptions{})
			count, c := testenv.Must(g, err).Triangles, config(test.name)
			c.Subgraph = test.subgraph
			if c.Subgraph == engine.FourCycle {
				count = g.FourCycles
			}
			exact := float64(testenv.Must(count(t.Context(), 1)))
			squares := sample(t, g, c, trials, func(r protocol.Result) float64 { return square(r.Estimate/exact - 1) })
			got := math.Sqrt(stat.Mean(squares, nil))
			// The logarithm of an RMSE over k normal errors has a variance of 1/2k. Chance exceeds 3.3 once in 1,000.
			if math.Abs(math.Log(got/test.error)) > 3.3*math.Sqrt(0.5/trials+0.5/referenceTrials) {
				t.Errorf("the relative RMSE is %v, want about %v", got, test.error)
			}
			r, row := run(t, g, c), float64(g.Nodes())/16
			if math.Abs(r.DownloadBytes-test.download) > 0.02*test.download {
				t.Errorf("the download is %v bytes, want about %v", r.DownloadBytes, test.download)
			}
			const frames = 130 // bytes, most of all for edge-orient's many rounds
			if r.UploadBytes < 0.8*row || r.UploadBytes > row+frames {
				t.Errorf("the upload is %v bytes, for a row of %v", r.UploadBytes, row)
			}
			if test.name == "vertex-centric" && math.Abs(r.Edge-1.587) > 0.002 {
				t.Errorf("the edge epsilon is %v, where the authors' ε1 of 0.413 gives 1.587", r.Edge)
			}
		})
	}
}
