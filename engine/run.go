package engine

import (
	"context"
	"math"
	"runtime/pprof"
	"time"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// Result is the outcome of one trial.
type Result struct {
	Estimate float64 `json:"estimate"`  // what the server publishes: the sum of the next three
	Count    float64 `json:"count"`     // the users' unclipped counts
	ClipBias float64 `json:"clip_bias"` // what clipping changed
	Noise    float64 `json:"noise"`
	NoiseSD  float64 `json:"noise_sd"` // the standard deviation of Noise, given this trial's scales
	*Wire            // nil under Config.NoWire
	Rows     RowMode `json:"rows"`
	Seconds  Seconds `json:"seconds"`
}

// Seconds is the wall time of each phase. Count includes the release.
type Seconds struct {
	Publish float64 `json:"publish"`
	Count   float64 `json:"count"`
	Wire    float64 `json:"wire"`
	Total   float64 `json:"total"`
}

// Wire is the mean size per user, in bytes, of all messages in each direction, framing included.
//
// Every size is the length of really encoded messages. Where encoding them all would cost too much, Sampled
// is set: the means come from a seeded sample of users, and have the standard errors given.
type Wire struct {
	UploadBytes   float64 `json:"upload_bytes"`
	DownloadBytes float64 `json:"download_bytes"`
	// The part of the download that is encoded rows, and the entropy of those rows' bits.
	DownloadRowBytes     float64 `json:"download_row_bytes"`
	DownloadEntropyBytes float64 `json:"download_entropy_bytes"`

	Sampled        bool    `json:"wire_sampled"`
	UploadStdErr   float64 `json:"upload_bytes_se"`
	DownloadStdErr float64 `json:"download_bytes_se"`
	UploadUsers    int     `json:"upload_users"`
	DownloadUsers  int     `json:"download_users"`
	// DownloadRowShare is below 1 where messages were so large that only this share of their rows was encoded.
	DownloadRowShare float64 `json:"download_row_share"`
}

type progressKey struct{}

// WithProgress returns a context under which Run reports each share of a trial that it finishes. The shares
// of one trial sum to about 1. report is called from several goroutines.
func WithProgress(ctx context.Context, report func(share float64)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// Run simulates one trial on the graph for which the plan was made. The result, times aside, depends only
// on the graph, the config's algorithm, parameters and seed, and the trial's number.
//
// CPU profiles label the work by "phase" (publish, count, wire) and by "algorithm".
func (p *Plan) Run(ctx context.Context, g *csr.Graph, trial int) (Result, error) {
	options, err := p.options(g)
	if err != nil {
		return Result{}, err
	}
	options.Progress, _ = ctx.Value(progressKey{}).(func(float64))
	result := Result{Rows: LazyRows}
	if options.Stored {
		result.Rows = StoredRows
	}
	phase := func(name string, seconds *float64, do func(context.Context)) {
		if start := time.Now(); err == nil {
			pprof.Do(ctx, pprof.Labels("phase", name, "algorithm", p.config.Algorithm.String()), do)
			*seconds = time.Since(start).Seconds()
			result.Seconds.Total += *seconds
		}
	}

	var round *fast.Round
	var limits []release.Limit
	phase("publish", &result.Seconds.Publish, func(ctx context.Context) {
		round, err = fast.Publish(ctx, p.protocol, g, p.keys(trial), options)
	})
	phase("count", &result.Seconds.Count, func(ctx context.Context) {
		var outcomes []fast.Outcome
		limits = round.Limits()
		if outcomes, err = round.Count(ctx, fast.Everyone{Graph: g, FourCycles: p.protocol.FourCycles}, limits); err == nil {
			result.release(round, outcomes)
		}
	})
	if !p.config.NoWire {
		phase("wire", &result.Seconds.Wire, func(ctx context.Context) {
			var up, down []fast.Traffic
			meter := fast.Meter{Graph: g, Limits: limits, Codecs: []bitset.Codec{p.config.Codec}, Budget: p.protocol.WireBudget(sizeOf(g))}
			if up, down, err = round.Measure(ctx, meter); err == nil {
				result.Wire = newWire(g.Nodes(), up[0], down[0])
			}
		})
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

func (p *Plan) keys(trial int) mech.Keys { return mech.NewKeys(p.config.Seed, trial) }

// release adds each user's noise. It sums in the order of users, so no rounding depends on the workers.
func (r *Result) release(round *fast.Round, outcomes []fast.Outcome) {
	noise := round.Release.Traits().Noise
	var squares float64
	for i, outcome := range outcomes {
		r.Count += outcome.Count
		r.ClipBias += outcome.Clipped - outcome.Count
		if outcome.Scale != 0 {
			r.Noise += outcome.Scale * noise.Draw(round.Keys.Noise(i))
			squares += outcome.Scale * outcome.Scale
		}
	}
	r.Estimate, r.NoiseSD = r.Count+r.ClipBias+r.Noise, math.Sqrt(noise.Variance()*squares)
}

func newWire(users int, up, down fast.Traffic) *Wire {
	return &Wire{
		UploadBytes: up.Bytes, DownloadBytes: down.Bytes, DownloadRowBytes: down.RowBytes, DownloadEntropyBytes: down.Entropy,
		Sampled: min(up.Users, down.Users) < users, UploadStdErr: up.StdErr, DownloadStdErr: down.StdErr,
		UploadUsers: up.Users, DownloadUsers: down.Users, DownloadRowShare: down.RowShare,
	}
}
