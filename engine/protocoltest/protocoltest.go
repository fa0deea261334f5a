// Package protocoltest tests a protocol in one line:
//
//	func TestMine(t *testing.T) { protocoltest.Check(t, mine) }
//
// All its graphs and seeds are fixed, so it passes or fails the same way each time.
package protocoltest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/audit"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Check tests a protocol on small generated graphs, for each subgraph that it counts:
//
//   - a trial's result depends on the seed and the trial, and not on the number of workers;
//   - the fast form, if there is one, gives the literal form's estimate and bytes;
//   - a protocol that is declared Unbiased is so;
//   - a quick audit finds no violation, unless the protocol is AsPublished.
//
// It does not prove that a protocol is private.
func Check(t testing.TB, p *protocol.Protocol) {
	t.Helper()
	if p == nil || len(p.Subgraphs) == 0 {
		t.Error("the protocol is nil, or has no Subgraphs")
		return
	}
	for _, subgraph := range p.Subgraphs {
		c := engine.Config{Protocol: p, Subgraph: engine.Subgraph(subgraph), Epsilon: 1, Seed: 1, Reduction: 4}
		mean := func(ctx context.Context, c engine.Config) error { return checkMean(ctx, c, t) }
		for _, check := range []func(context.Context, engine.Config) error{checkForms, mean, checkAudit} {
			if err := check(t.Context(), c); err != nil {
				t.Errorf("%s, counting %s: %v", p.Name, c.Subgraph.Plural(), err)
				break
			}
		}
	}
}

func generate(ctx context.Context, nodes int, edges int64) (*csr.Graph, error) {
	return csr.Generator{Model: csr.Social, Nodes: nodes, Edges: edges, Seed: 1}.Generate(ctx)
}

// checkForms runs on a sparse and a dense graph, under both meanings of ε.
func checkForms(ctx context.Context, c engine.Config) error {
	for _, size := range []struct {
		nodes   int
		edges   int64
		epsilon float64
		protect protocol.Protect
	}{{23, 40, 0.5, protocol.ProtectList}, {67, 900, 3, protocol.ProtectEdge}} {
		g, err := generate(ctx, size.nodes, size.edges)
		if err != nil {
			return err
		}
		c.Epsilon, c.Protect = size.epsilon, size.protect
		if err := compareForms(ctx, g, c); err != nil {
			return fmt.Errorf("on %d nodes at ε = %v: %w", size.nodes, size.epsilon, err)
		}
	}
	return nil
}

func compareForms(ctx context.Context, g *csr.Graph, c engine.Config) error {
	const trial = 2
	var first engine.Result
	for _, c.Workers = range []int{1, 2, 7} {
		plan, err := engine.NewPlan(g, c)
		if err != nil {
			return err
		}
		if c.Workers > 1 { // a plan must keep nothing from one trial to the next
			if _, err := plan.Run(ctx, g, trial+c.Workers); err != nil {
				return err
			}
		}
		r, err := plan.Run(ctx, g, trial)
		if err != nil {
			return err
		}
		if r.Wire == nil {
			return errors.New("the fast form measured no bytes, though Trial.Wire was set")
		}
		if c.Workers == 1 {
			first = r
			continue
		}
		if r.Estimate != first.Estimate || *r.Wire != *first.Wire {
			return fmt.Errorf("one trial gave %v with 1 worker and %v with %d, or other bytes; draw only from the Random that is passed in, and share no state between users or trials",
				first.Estimate, r.Estimate, c.Workers)
		}
		literal, err := plan.RunLiteral(ctx, g, trial)
		if err != nil {
			return err
		}
		if !same(r.Estimate, literal.Estimate) {
			return fmt.Errorf("the fast form gave %v and the literal form %v", r.Estimate, literal.Estimate)
		}
		if !r.Sampled && (!same(r.UploadBytes, literal.UploadBytes) || !same(r.DownloadBytes, literal.DownloadBytes)) {
			return fmt.Errorf("the fast form counts %v bytes up and %v down, but the literal form sends %v and %v",
				r.UploadBytes, r.DownloadBytes, literal.UploadBytes, literal.DownloadBytes)
		}
		if !same(r.Estimate, r.Count+r.ClipBias+r.Noise) {
			return fmt.Errorf("the count, the bias and the noise add up to %v, not to the estimate %v", r.Count+r.ClipBias+r.Noise, r.Estimate)
		}
	}
	return nil
}

// same allows for adding the same terms in another order.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-7+1e-10*math.Abs(a) }

// The test of the mean stops once its standard error is this share of the count, or after the most trials. An
// unbiased protocol misses a tolerance of 4.5 standard errors about once in 10⁵ tests.
const (
	sigmas     = 4.5
	precision  = 0.004
	batch      = 250
	mostTrials = 3000
)

// checkMean tries a large ε, and where the noise still hides too much, a far larger one.
func checkMean(ctx context.Context, c engine.Config, t testing.TB) (err error) {
	const telling = 0.1 // the share of the count that a bias must not be able to hide within
	if !c.Protocol.Unbiased {
		return nil
	}
	var tolerance float64
	for _, c.Epsilon = range []float64{4, 30} {
		if tolerance, err = compareMean(ctx, c); err != nil || tolerance <= telling {
			return err
		}
	}
	t.Logf("%s is so noisy that a bias of up to %.0f%% would pass", c.Protocol.Name, 100*tolerance)
	return nil
}

// compareMean runs trials on a dense graph, and returns the share of the count within which it cannot see a bias.
func compareMean(ctx context.Context, c engine.Config) (tolerance float64, err error) {
	g, err := generate(ctx, 24, 150)
	if err != nil {
		return 0, err
	}
	truth, err := c.Subgraph.Exact(ctx, g, 1)
	if err != nil {
		return 0, err
	}
	c.NoWire, c.Workers = true, 1
	plan, err := engine.NewPlan(g, c)
	if err != nil {
		return 0, err
	}
	// Where a fast form tells its noise apart, the rest is tested by itself too, which is far sharper.
	var estimates, noiseless []float64
	exact := truth.Value
	for len(estimates) < mostTrials && (len(estimates) == 0 || standardError(noiseless) > precision*exact) {
		for range batch {
			r, err := plan.Run(ctx, g, len(estimates))
			if err != nil {
				return 0, err
			}
			estimates, noiseless = append(estimates, r.Estimate), append(noiseless, r.Estimate-r.Noise)
		}
	}
	for _, values := range [][]float64{noiseless, estimates} {
		if mean, stdErr := stat.Mean(values, nil), standardError(values); math.Abs(mean-exact) > sigmas*stdErr && !same(mean, exact) {
			return 0, fmt.Errorf("it is declared unbiased, but at ε = %v, %d trials have a mean of %.1f ± %.1f where the count is %.0f", c.Epsilon, len(values), mean, stdErr, exact)
		}
	}
	return sigmas * standardError(noiseless) / exact, nil
}

func standardError(values []float64) float64 {
	return stat.StdErr(stat.StdDev(values, nil), float64(len(values)))
}

func checkAudit(ctx context.Context, c engine.Config) error {
	if c.Protocol.Guarantee == protocol.AsPublished {
		return nil
	}
	report, err := engine.Audit(audit.Quick(ctx), c)
	if err == nil && report.Violated {
		return fmt.Errorf("it fails the %s audit: %s; grouprr audit shows the case", report.Method, report.Reason)
	}
	return err
}
