package grouprr_test

import (
	"math"
	"testing"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/meter"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/testenv"
)

// sigmas is every test's tolerance in standard errors. A right program misses it about once in 10⁵ checks.
const sigmas = 4.5

func trials(t *testing.T, g *csr.Graph, c engine.Config, count int) (results []engine.Result) {
	plan := testenv.Must(engine.NewPlan(g, c))
	for trial := range count {
		results = append(results, testenv.Must(plan.Run(t.Context(), g, trial)))
	}
	return results
}

// mean returns the mean of a quantity over the results, and its standard error.
func mean(results []engine.Result, of func(engine.Result) float64) (value, stdErr float64) {
	values := make([]float64, len(results))
	for i, r := range results {
		values[i] = of(r)
	}
	value, deviation := stat.MeanStdDev(values, nil)
	return value, deviation / math.Sqrt(float64(len(values)))
}

func relativeRMSE(results []engine.Result, exact float64) (value, stdErr float64) {
	square, squareErr := mean(results, func(r engine.Result) float64 { return (r.Estimate/exact - 1) * (r.Estimate/exact - 1) })
	return math.Sqrt(square), squareErr / (2 * math.Sqrt(square))
}

func exactCount(t *testing.T, g *csr.Graph, subgraph engine.Subgraph) float64 {
	if subgraph == engine.FourCycle {
		return float64(testenv.Must(g.FourCycles(t.Context(), 0)))
	}
	return float64(testenv.Must(g.Triangles(t.Context(), 0)))
}

func TestEveryMechanismAndDownloadIsUnbiased(t *testing.T) {
	t.Parallel()
	g := generate(csr.Social, 40, 400, 1)
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		if c.Algorithm.Release != engine.None {
			return
		}
		// Groups this large on so few nodes collide often, which is where a wrong offset would show.
		c.Epsilon, c.Reduction, c.NoWire, c.Workers = 3, map[engine.Mechanism]float64{engine.GRR: 25, engine.ARR: 4}[c.Algorithm.Mechanism], true, 1
		exact := exactCount(t, g, c.Subgraph)
		got, stdErr := mean(trials(t, g, c, 4000), func(r engine.Result) float64 { return r.Estimate })
		if math.Abs(got-exact) > sigmas*stdErr || stdErr > 0.02*exact {
			t.Fatalf("mean %.1f ± %.1f, exact %.0f", got, stdErr, exact)
		}
	})
}

// The sum of many users' noises, over its stated deviation, is nearly a standard normal draw. The quartic
// noise has no fourth moment, so the scale is checked by the quartiles and not by the mean square.
func TestNoiseHasItsStatedDeviation(t *testing.T) {
	t.Parallel()
	g := generate(csr.ErdosRenyi, 400, 4000, 1)
	for _, release := range []engine.Release{engine.Clip, engine.Cap, engine.Laplace, engine.Smooth} {
		results := trials(t, g, engine.Config{Algorithm: engine.Algorithm{Mechanism: engine.GRR, Download: engine.CSS, Release: release}, Epsilon: 1, Reduction: 27, NoWire: true, Seed: 1}, 1500)
		centre, centreErr := mean(results, func(r engine.Result) float64 { return r.Noise / r.NoiseSD })
		inner, innerErr := mean(results, func(r engine.Result) float64 { return max(0, math.Copysign(1, 0.6745*r.NoiseSD-math.Abs(r.Noise))) })
		if math.Abs(centre) > sigmas*centreErr || math.Abs(inner-0.5) > sigmas*innerErr {
			t.Errorf("%s: standardised noise has mean %.3f, and %.3f of it within the normal's quartiles", release, centre, inner)
		}
	}
}

func realGraph(t *testing.T, name string) *csr.Graph {
	g, _, err := csr.ReadFile(t.Context(), testenv.Graph(t, name), csr.ReadOptions{})
	return testenv.Must(g, err)
}

func named(name string) engine.Algorithm { return testenv.Must(engine.ParseAlgorithm(name)) }

// The reference errors come from an independent prototype of the method, and have a sampling error of their
// own, taken as 5%. For cap they are limits to stay under.
func TestErrorsAndEntropiesOnRealGraphs(t *testing.T) {
	t.Parallel()
	graphs := [2]*csr.Graph{realGraph(t, "facebook_combined.txt"), realGraph(t, "Wiki-Vote.txt")}
	for _, c := range []struct {
		algorithm       string
		rate            float64
		errors, entropy [2]float64
	}{
		{"grr-css-none", 0, [2]float64{0.044, 0.080}, [2]float64{10500, 32000}},
		{"grr-css-clip", 0, [2]float64{1.52, 4.71}, [2]float64{10500, 32000}},
		{"grr-css-smooth", 0, [2]float64{0.43, 1.43}, [2]float64{10500, 32000}},
		{"grr-css-cap", 0, [2]float64{0.092, 0.265}, [2]float64{10500, 32000}},
		{"arr-one-laplace", 0, [2]float64{160, 537}, [2]float64{400, 1250}},
		{"arr-one-clip", 0, [2]float64{3.96, 13.8}, [2]float64{400, 1250}},
		{"arr-one-laplace", 0.122, [2]float64{4.0, 13.5}, [2]float64{10600, 32500}},
		{"arr-one-clip", 0.122, [2]float64{0.37, 1.28}, [2]float64{10600, 32500}},
		{"arr-one-cap", 0.122, [2]float64{0.29, 0.89}, [2]float64{10600, 32500}},
	} {
		for at, g := range graphs {
			config := engine.Config{Algorithm: named(c.algorithm), Epsilon: 1, ARRRate: c.rate, Seed: 1}
			wire := run(g, config, 0).Wire
			// The references have two or three digits.
			if math.Abs(wire.DownloadEntropyBytes/c.entropy[at]-1) > 0.0125+sigmas*wire.DownloadStdErr/wire.DownloadBytes {
				t.Errorf("%s on graph %d: entropy %.0f, want %.0f", c.algorithm, at, wire.DownloadEntropyBytes, c.entropy[at])
			}
			if ratio := wire.DownloadRowBytes / wire.DownloadEntropyBytes; ratio > 1.05 {
				t.Errorf("%s on graph %d: rice takes %.3f times the entropy", c.algorithm, at, ratio)
			}
			config.NoWire = true
			got, stdErr := relativeRMSE(trials(t, g, config, 100), exactCount(t, g, engine.Triangle))
			want := c.errors[at]
			if config.Algorithm.Release == engine.Cap && got > want || config.Algorithm.Release != engine.Cap && math.Abs(got-want) > sigmas*math.Hypot(stdErr, 0.05*want) {
				t.Errorf("%s on graph %d: error %.3f ± %.3f, want %.3f", c.algorithm, at, got, stdErr, want)
			}
		}
	}
}

func TestFourCycleErrorsOnCongress(t *testing.T) {
	t.Parallel()
	g := realGraph(t, "congress.edgelist")
	for size, want := range map[int]float64{1: 0.14, 10: 0.71} {
		c := engine.Config{Algorithm: named("grr-full-none"), Subgraph: engine.FourCycle, Epsilon: 1, GroupSize: size, NoWire: true, Seed: 1}
		if got, stdErr := relativeRMSE(trials(t, g, c, 300), exactCount(t, g, engine.FourCycle)); math.Abs(got-want) > sigmas*math.Hypot(stdErr, 0.05*want) {
			t.Errorf("s=%d: error %.3f ± %.3f, want %.2f", size, got, stdErr, want)
		}
	}
}

func TestCapBiasStaysUnderHalfItsErrorOnFacebook(t *testing.T) {
	t.Parallel()
	g := realGraph(t, "facebook_combined.txt")
	exact := exactCount(t, g, engine.Triangle)
	for _, reduction := range []float64{1, 8, 64, 1000, 8000, 32768} {
		results := trials(t, g, engine.Config{Epsilon: 1, Reduction: reduction, NoWire: true, Seed: 1}, 100)
		bias, _ := mean(results, func(r engine.Result) float64 { return r.ClipBias / exact })
		if rmse, _ := relativeRMSE(results, exact); math.Abs(bias) > rmse/2 {
			t.Errorf("reduction %v: bias %.3f, error %.3f", reduction, bias, rmse)
		}
	}
}

// A sample of nearly empty rows is little more than the start of a payload, which must not be multiplied up. The
// tolerance is four standard errors of the sample's count of ones, and a fifth for padding each one to whole bytes.
func TestSampledSizesOfNearlyEmptyRowsAgreeWithTheWhole(t *testing.T) {
	t.Parallel()
	const trials = 40
	g := generate(csr.Social, 1500, 30000, 1)
	plan := planOf(g, engine.Config{Algorithm: named("grr-css-cap"), Epsilon: 1, GroupSize: 1, ServerRate: 1e-4, Seed: 1})
	measure := func(trial int, budget float64) meter.Traffic {
		round := testenv.Must(fast.Publish(t.Context(), plan.Scheme, g, plan.Public(trial).Keys, fast.Options{}))
		m := fast.Meter{Graph: g, Limits: round.Limits(), Codecs: []bitset.Codec{bitset.Rice}, Budget: budget}
		_, down, err := round.Measure(t.Context(), m)
		return testenv.Must(down, err)[0]
	}
	var sampled, ones float64
	for trial := range trials {
		part := measure(trial, 3e5)
		sampled += part.RowBytes / trials
		ones += part.Ones * float64(part.Users)
	}
	whole := measure(0, 1e15).RowBytes
	if math.Abs(sampled/whole-1) > 4/math.Sqrt(ones)+0.2 || ones < 100 {
		t.Errorf("sampled %.1f bytes from %.0f ones, whole %.1f", sampled, ones, whole)
	}
}

// A sampled size must agree with the size of all messages, within the standard error that it claims. That
// error is itself estimated from 16 differences, so the tolerance is Student's, for the same false-alarm rate.
func TestSampledWireSizesAgreeWithTheWhole(t *testing.T) {
	t.Parallel()
	const studentSigmas = 6.4
	g := generate(csr.Social, 1500, 30000, 1)
	for _, name := range []string{"grr-css-cap", "grr-full-none", "arr-full-clip", "arr-one-clip", "arr-two-none"} {
		plan := planOf(g, engine.Config{Algorithm: named(name), Epsilon: 1, Reduction: 27, Seed: 1})
		round := testenv.Must(fast.Publish(t.Context(), plan.Scheme, g, plan.Public(0).Keys, fast.Options{}))
		measure := func(budget float64) []meter.Traffic {
			up, down, err := round.Measure(t.Context(), fast.Meter{Graph: g, Limits: round.Limits(), Codecs: []bitset.Codec{bitset.Rice}, Budget: budget})
			return testenv.Must(append(up, down...), err)
		}
		whole := measure(1e15)
		for way, part := range measure(3e5) {
			if whole[way].Users != g.Nodes() || part.Users > 700 || way == 1 && part.RowShare == 1 {
				t.Fatalf("%s: the budgets do not give a whole and a sample: %+v, %+v", name, whole[way], part)
			}
			if math.Abs(part.Bytes-whole[way].Bytes) > studentSigmas*part.StdErr || part.StdErr > 0.1*part.Bytes {
				t.Errorf("%s, way %d: sampled %.1f ± %.1f, whole %.1f", name, way, part.Bytes, part.StdErr, whole[way].Bytes)
			}
		}
	}
}
