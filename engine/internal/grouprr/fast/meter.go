package fast

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/internal/clock"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
)

// Meter measures the wire by encoding real messages.
type Meter struct {
	Graph  *csr.Graph
	Limits []release.Limit
	Codecs []bitset.Codec
	Decode bool    // also decode every message
	Budget float64 // the work to spend on downloads; uploads get a third as much
}

// thoroughTrials is how many of a plan's trials measure the wire thoroughly. A run with more is after the error, and
// its mean bytes get their precision from the number of trials.
const thoroughTrials = 20

// WireBudget returns a budget that is small beside a trial. The first trials also encode a small graph in full.
func (p Costs) WireBudget(size Size, trial int) float64 {
	least := 2e7
	if trial >= thoroughTrials {
		least = 3e5
	}
	return max(least, min(p.Work(size)/16, 1e9))
}

// Measure returns the upload and the download under each of the meter's codecs.
func (r *Round) Measure(ctx context.Context, m Meter) (up, down []meter.Traffic, err error) {
	n := r.Mechanism.Users
	meanRow := r.Mechanism.Bits(n) / float64(n)
	rows, bits := float64(r.Visible(n/2)), r.Mechanism.Bits(r.Visible(n*4/7)) // the mean of i² is at 0.577·n
	share := math.Pow(r.Mechanism.Density(1, 0), float64(r.Gate.OwnBits()))
	downloadCost := r.rowCost(rows*share+1, bits*share+meanRow) + 5*rows
	up, err = r.measure(ctx, m, direction{(*drafter).report, message.Count(nil, 0), m.Budget / 3, r.rowCost(2, meanRow), r.Keys.Sample.At(0)})
	if err != nil {
		return nil, nil, err
	}
	setup := r.Format().Setup(nil, n, r.Keys.Public)
	down, err = r.measure(ctx, m, direction{(*drafter).download, setup, m.Budget, downloadCost, r.Keys.Sample.At(1)})
	return up, down, err
}

// direction is one of the two ways: a large message that depends on the user, and a small one of fixed size.
type direction struct {
	draft        func(w *drafter, user int, budget float64, random *keyed.Stream)
	smallHeader  []byte
	budget, cost float64
	key          keyed.Key
}

func (r *Round) measure(ctx context.Context, m Meter, d direction) ([]meter.Traffic, error) {
	n := r.Mechanism.Users
	picks := meter.Sample(n, d.budget/d.cost, d.key)
	budget := 2 * d.budget / float64(len(picks)) // the last users' messages are twice the mean
	if len(picks) == n {
		budget = math.Inf(1)
	}
	sizes := make([]meter.Traffic, len(picks)*len(m.Codecs))
	drafters := make([]drafter, shard.Workers(r.Workers))
	fixed, err := emptyPayloads(m.Codecs)
	if err != nil {
		return nil, err
	}
	err = shard.Each(ctx, r.Workers, len(picks), shard.Even, func(worker int, span shard.Range) error {
		w := &drafters[worker]
		w.Round, w.graph, w.limits = r, m.Graph, m.Limits
		for x := span.From; x < span.To; x++ {
			random := d.key.At(picks[x].User).Stream()
			d.draft(w, picks[x].User, budget, &random)
			for c, codec := range m.Codecs {
				if err := w.encode(codec, fixed[c], m.Decode, &sizes[c*len(picks)+x]); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	traffic := make([]meter.Traffic, len(m.Codecs))
	for c, codec := range m.Codecs {
		small, err := codec.Encode(nil, d.smallHeader, nil)
		if err != nil {
			return nil, err
		}
		traffic[c] = meter.Average(n, picks, sizes[c*len(picks):])
		traffic[c].AddToAll(float64(len(small)))
	}
	return traffic, nil
}

// encode measures the drafted message. Of its payload, fixed bytes do not depend on the rows.
func (w *drafter) encode(codec bitset.Codec, fixed float64, decode bool, size *meter.Traffic) (err error) {
	start := clock.Now()
	if w.encoded, err = codec.Encode(w.encoded[:0], w.header, &w.rows); err != nil {
		return err
	}
	size.Encode = clock.Now() - start
	opened, err := bitset.Open(w.encoded)
	if err == nil && decode {
		_, err = opened.Rows(w.rows.Lengths())
		size.Decode = clock.Now() - start - size.Encode
	}
	for row := range w.rows.Lengths() {
		size.Ones += float64(len(w.rows.Ones(row)))
	}
	// A sample of the rows stands for all of them, but the bytes that start a payload are sent only once.
	payload := float64(len(opened.Payload))
	size.RowBytes = payload + (w.scale-1)*max(0, payload-fixed)
	size.Entropy, size.RowShare = w.entropy, 1/w.scale
	size.Bytes = float64(len(w.encoded)-len(opened.Payload)) + size.RowBytes
	return err
}

// emptyPayloads returns the size of each codec's payload for a single bit that is 0.
func emptyPayloads(codecs []bitset.Codec) ([]float64, error) {
	var sizes []float64
	var rows bitset.Rows
	rows.Add(1, nil)
	for _, codec := range codecs {
		encoded, err := codec.Encode(nil, nil, &rows)
		if err != nil {
			return nil, err
		}
		opened, err := bitset.Open(encoded)
		if err != nil {
			return nil, err
		}
		sizes = append(sizes, float64(len(opened.Payload)))
	}
	return sizes, nil
}
