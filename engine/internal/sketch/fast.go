package sketch

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/sketch/kernel"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// Run implements protocol.Fast.
func (d *design) Run(ctx context.Context, t *protocol.Trial) (result protocol.Result, err error) {
	var r *round
	var allowances []int64
	var outcomes []outcome
	if err := t.Do(ctx, protocol.Publish, func(ctx context.Context) (err error) {
		r, err = d.publish(ctx, t.Graph, t.Number, t.Workers)
		return err
	}); err != nil {
		return result, err
	}
	err = t.Do(ctx, protocol.Count, func(ctx context.Context) error {
		p, err := d.plan(ctx, r.degrees, &r.rows, t.Workers)
		if err == nil {
			outcomes, err = r.countAll(ctx, t, p.allowances)
			allowances, result = p.allowances, d.sum(outcomes)
		}
		return err
	})
	if err != nil || !t.Wire {
		return result, err
	}
	err = t.Do(ctx, protocol.Measure, func(ctx context.Context) (err error) {
		result.Wire, err = r.measure(ctx, t, allowances, outcomes)
		return err
	})
	return result, err
}

// rowWork is the fixed cost of a row, in pairs.
const rowWork = 150

// userWork returns the cost of a list, in the time that a pair of a triangle count takes.
func (d *design) userWork(degree int) int64 {
	pairs := int64(degree) * int64(degree) / 2
	if d.fourCycles {
		pairs = pairs * int64(8+d.cells) / int64(4*d.families)
	}
	return rowWork*int64(1+degree) + pairs
}

// outcome is one user's sums, its noise, and the variance of that noise.
type outcome struct {
	kernel.Totals
	noise, variance float64
}

func (r *round) countAll(ctx context.Context, t *protocol.Trial, allowances []int64) ([]outcome, error) {
	work := func(i int) int64 { return r.userWork(len(r.listIn(t.Graph, i))) }
	var whole int64
	for i := range r.Nodes {
		whole += work(i)
	}
	outcomes, counters := make([]outcome, r.Nodes), make([]counter, t.Workers)
	return outcomes, shard.Each(ctx, t.Workers, r.Nodes, work, func(worker int, span shard.Range) error {
		for i := span.From; i < span.To && ctx.Err() == nil; i++ {
			random, allowance := r.AnswerRandom(t.Number, 1, i), allowances[i]
			totals := counters[worker].count(ctx, r, r.listIn(t.Graph, i), allowance)
			outcomes[i] = outcome{totals, r.noisyCount(0, allowance, &random), noiseVariance(1 / r.noiseScale(allowance))}
		}
		t.Progress(float64(span.Work) / float64(whole))
		return nil
	})
}

// sum goes in the order of users, so no rounding depends on the workers.
func (d *design) sum(outcomes []outcome) (r protocol.Result) {
	var variance float64
	for _, o := range outcomes {
		r.Count, r.ClipBias, r.Noise, variance = r.Count+o.Raw, r.ClipBias+o.Capped-o.Raw, r.Noise+o.noise, variance+o.variance
	}
	w := d.weight()
	r.Count, r.ClipBias, r.Noise, r.NoiseSD = w*r.Count, w*r.ClipBias, w*r.Noise, w*math.Sqrt(variance)
	r.Estimate = r.Count + r.ClipBias + r.Noise
	return r
}

// Forecast implements protocol.Forecaster.
func (d *design) Forecast(g *csr.Graph, m protocol.Machine) (f protocol.Forecast) {
	const perPair, perUser, perCell, perEncoded = 0.2, 300, 40, 150
	nodes, longest := float64(g.Nodes()), float64(g.MaxDegree())
	cells, scratch := nodes*float64(d.cells), longest*float64(48+2*d.cells)
	if !d.fourCycles { // rounding to a power of two, and noise on a degree that is then held above zero, both add cells
		wanted := nodes + d.rate*(float64(g.Edges())+nodes*min(0.5/d.degreeBudget, nodes/4))
		cells = min(math.Sqrt2*wanted, nodes*kernel.MostCells)
	}
	for i := range g.Nodes() {
		f.Work += perPair * float64(d.userWork(len(d.listIn(g, i))))
	}
	if f.Work += perUser*nodes + perCell*cells; m.Wire {
		f.Work += perEncoded * cells
	}
	f.Memory, f.Remedy = 100*nodes+8*cells+float64(m.Workers)*scratch, "use fewer cells"
	return f
}
