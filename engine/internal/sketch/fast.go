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
	var answers []float64
	if err := t.Do(ctx, protocol.Publish, func(ctx context.Context) (err error) {
		r, err = d.publish(ctx, t.Graph, t.Number, t.Workers)
		return err
	}); err != nil {
		return result, err
	}
	err = t.Do(ctx, protocol.Count, func(ctx context.Context) error {
		allowances = d.plan(r.degrees, &r.rows).allowances
		totals, err := r.countAll(ctx, t, allowances)
		result, answers = d.answer(t.Number, totals, allowances)
		return err
	})
	if err != nil || !t.Wire {
		return result, err
	}
	err = t.Do(ctx, protocol.Measure, func(ctx context.Context) (err error) {
		result.Wire, err = r.measure(ctx, t, allowances, answers)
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

func (r *round) countAll(ctx context.Context, t *protocol.Trial, allowances []int64) ([]kernel.Totals, error) {
	work := func(i int) int64 { return r.userWork(len(r.listIn(t.Graph, i))) }
	var whole int64
	for i := range r.Nodes {
		whole += work(i)
	}
	totals, counters := make([]kernel.Totals, r.Nodes), make([]counter, t.Workers)
	return totals, shard.Each(ctx, t.Workers, r.Nodes, work, func(worker int, span shard.Range) error {
		for i := span.From; i < span.To && ctx.Err() == nil; i++ {
			totals[i] = counters[worker].count(ctx, r, r.listIn(t.Graph, i), allowances[i])
		}
		t.Progress(float64(span.Work) / float64(whole))
		return nil
	})
}

// answer adds each user's noise, and returns what each sends. It sums in the order of users, so no rounding
// depends on the workers.
func (d *design) answer(trial int, totals []kernel.Totals, allowances []int64) (r protocol.Result, answers []float64) {
	answers, variances := make([]float64, len(totals)), map[int64]float64{}
	var variance float64
	for i, total := range totals {
		random := d.AnswerRandom(trial, 1, i)
		noise := d.countNoise(allowances[i], &random)
		r.Count, r.ClipBias, r.Noise, answers[i] = r.Count+total.Raw, r.ClipBias+total.Capped-total.Raw, r.Noise+noise, total.Capped+noise
		own, known := variances[allowances[i]]
		if !known {
			own = noiseVariance(1 / d.noiseScale(allowances[i]))
			variances[allowances[i]] = own
		}
		variance += own
	}
	w := d.weight()
	r.Count, r.ClipBias, r.Noise, r.NoiseSD = w*r.Count, w*r.ClipBias, w*r.Noise, w*math.Sqrt(variance)
	r.Estimate = r.Count + r.ClipBias + r.Noise
	return r, answers
}

// Forecast implements protocol.Forecaster.
func (d *design) Forecast(g *csr.Graph, m protocol.Machine) (f protocol.Forecast) {
	const perPair, perUser, perCell, perEncoded = 0.25, 300, 40, 150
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
