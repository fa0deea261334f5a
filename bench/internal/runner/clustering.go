package runner

import (
	"context"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/clustering"
)

// This file does for a program what the engine does for a Go protocol: the program counts triangles with a part of ε,
// and noisy-degree counts the 2-stars with the rest.

// runClustering is run for the clustering coefficient.
func (p *programs) runClustering(ctx context.Context, which program.Program, g *csr.Graph, l *store.Line) error {
	share := l.Values.Get(clustering.Share)
	plan, err := engine.NewPlan(g, engine.Config{
		Subgraph: engine.TwoStar, Epsilon: share * l.Epsilon, Protect: l.Protect, Seed: l.Seed,
	})
	if err != nil {
		return err
	}
	twoStars, err := plan.Run(ctx, g, l.Record.Trial)
	if err != nil {
		return err
	}
	triangles := *l
	triangles.Subgraph, triangles.Epsilon = engine.Triangle, (1-share)*l.Epsilon
	if err := p.run(ctx, which, g, &triangles); err != nil {
		return err
	}
	triangles.Subgraph, triangles.Epsilon = l.Subgraph, l.Epsilon
	*l = triangles
	divideBy(l, twoStars)
	return nil
}

// divideBy turns a program's trial for triangles into one for clustering. What the program left out stays unknown.
func divideBy(l *store.Line, twoStars engine.Result) {
	l.Estimate = clustering.Coefficient(l.Estimate, twoStars.Estimate)
	l.Count = l.Estimate
	l.List += twoStars.List
	if l.Edge != 0 {
		l.Edge += twoStars.Edge
	}
	if l.Upload != nil {
		l.Upload = new(*l.Upload + twoStars.UploadBytes)
	}
	if !l.Untimed {
		l.Seconds.Count += twoStars.Seconds.Total
		l.Seconds.Total += twoStars.Seconds.Total
	}
}
