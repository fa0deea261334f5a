package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/audit"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// LiteralResult is what the server of the literal protocol learns, and the mean bytes per user that crossed
// the wire.
type LiteralResult struct{ Estimate, UploadBytes, DownloadBytes float64 }

// RunLiteral runs a trial with a server and a user for each node, and passes every message between them.
// It gives Run's estimate up to rounding. For a built-in algorithm it is meant for some hundreds of nodes.
func (p *Plan) RunLiteral(ctx context.Context, g *csr.Graph, trial int) (LiteralResult, error) {
	if err := p.checkGraph(g); err != nil {
		return LiteralResult{}, err
	}
	m := p.machine()
	m.Wire = true
	r, err := p.complete(ctx, newTrial(ctx, g, trial, m), p.exchange)
	if err != nil {
		return LiteralResult{}, err
	}
	return LiteralResult{r.Estimate, r.UploadBytes, r.DownloadBytes}, nil
}

// exchange runs the literal form. A message lives only until its user has answered, so memory follows the
// answers and not the downloads.
func (p *Plan) exchange(ctx context.Context, t *protocol.Trial) (r protocol.Result, err error) {
	n, start := t.Graph.Nodes(), time.Now()
	server, users := p.plan.NewServer(t.Number), make([]protocol.User, n)
	var up, down atomic.Int64
	downloads := make([]int64, n)
	ask := func(round, i int) (answer []byte, err error) {
		if round == 0 {
			users[i] = p.plan.NewUser(t.Number, i, slices.Clone(t.Graph.Neighbors(i)))
		}
		message, err := server.Ask(round, i, new(p.setting.AskRandom(t.Number, round, i)))
		if err == nil {
			answer, err = users[i].Answer(round, message, new(p.setting.AnswerRandom(t.Number, round, i)))
		}
		if err != nil {
			return nil, fmt.Errorf("%s, round %d, user %d: %w", p.protocol.Name, round, i, err)
		}
		down.Add(int64(len(message)))
		downloads[i] += int64(len(message))
		up.Add(int64(len(answer)))
		return answer, nil
	}
	work := func(i int) int64 { return 16 + int64(len(t.Graph.Neighbors(i))) }
	for round, done := 0, false; !done; round++ {
		if round == audit.MostRounds {
			return r, fmt.Errorf("%s has not ended after %d rounds; Collect must report when it is done", p.protocol.Name, round)
		}
		t.Seconds.Publish = time.Since(start).Seconds()
		answers := make([][]byte, n)
		if err := shard.Each(ctx, t.Workers, n, work, func(_ int, span shard.Range) error {
			return guard(p.protocol, func() (err error) {
				for i := span.From; i < span.To && err == nil; i++ {
					answers[i], err = ask(round, i)
					err = cmp.Or(err, ctx.Err())
				}
				return err
			})
		}); err != nil {
			return r, err
		}
		if done, err = server.Collect(round, answers, new(p.setting.CollectRandom(t.Number, round))); err != nil {
			return r, fmt.Errorf("%s, round %d: %w", p.protocol.Name, round, err)
		}
	}
	r.Estimate = server.Estimate()
	t.Seconds.Total = time.Since(start).Seconds()
	t.Seconds.Count = t.Seconds.Total - t.Seconds.Publish
	if spender, offered := server.(protocol.Spender); offered {
		r.Spending = spender.Spent()
	}
	whole := func(bytes int64) meter.Traffic {
		return meter.Traffic{Bytes: float64(bytes) / float64(n), Users: n, RowShare: 1}
	}
	r.Wire = meter.Wire(n, whole(up.Load()), whole(down.Load()))
	r.DownloadMaxBytes = float64(slices.Max(downloads))
	t.Progress(1)
	return r, nil
}
