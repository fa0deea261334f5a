// Package simulation drives a trial of a fast form through its phases: publish, count and measure.
package simulation

import (
	"context"

	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// Phases is one trial. Each phase gets a crew whose shares of progress sum to 1.
type Phases struct {
	Publish func(context.Context, shard.Crew) error
	Count   func(context.Context, shard.Crew) (protocol.Result, error)
	// Measure runs only where the trial asks for the wire.
	Measure func(context.Context, shard.Crew) (up, down meter.Traffic, err error)
	// Publishing and Measuring are those phases' shares of the work, and Count has the rest. They only weigh the progress.
	Publishing, Measuring float64
}

// Run times each phase, and stops at the first that fails.
func (p Phases) Run(ctx context.Context, t *protocol.Trial) (result protocol.Result, err error) {
	crew := shard.Crew{Workers: t.Workers, Progress: t.Progress}
	err = t.Do(ctx, protocol.Publish, func(ctx context.Context) error {
		return p.Publish(ctx, crew.Part(p.Publishing))
	})
	if err != nil {
		return result, err
	}
	err = t.Do(ctx, protocol.Count, func(ctx context.Context) (err error) {
		result, err = p.Count(ctx, crew.Part(1-p.Publishing-p.Measuring))
		return err
	})
	if err != nil || !t.Wire {
		return result, err
	}
	err = t.Do(ctx, protocol.Measure, func(ctx context.Context) error {
		up, down, err := p.Measure(ctx, crew.Part(p.Measuring))
		result.Wire = meter.Wire(t.Graph.Nodes(), up, down)
		return err
	})
	return result, err
}
