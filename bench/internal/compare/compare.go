// Package compare runs several algorithms on one graph under one set of options.
package compare

import (
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// Options is how a comparison runs.
type Options struct {
	Trials int
	// With a Precision, trials go on until the error's standard error is that share of it, up to MaxTrials.
	Precision float64
	MaxTrials int
	TimeLimit time.Duration // for one trial; 0 is none
	Notes     io.Writer
	// Prints is set where each record is printed, so that the progress bar must make way.
	Prints bool
}

// Plans plans every config before any of them runs. It notes what a download budget led to, which of the
// options an algorithm does not take, and what long work lies ahead.
func Plans(
	ctx context.Context, g *csr.Graph, catalog *engine.Catalog, configs []engine.Config, options Options,
) (plans []*engine.Plan, err error) {
	notes := options.Notes
	watchdog := watch.Watchdog{Limit: options.TimeLimit, Note: func(line string) { output.Note(notes, line) }}
	for _, c := range configs {
		plan, err := watchdog.Plan(ctx, g, c)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	for at, plan := range plans {
		asked, c := configs[at], plan.Config()
		note := func(format string, args ...any) {
			output.Note(notes, c.Algorithm.String()+": "+fmt.Sprintf(format, args...))
		}
		switch {
		case c.DownloadBudget != 0:
			note("chose %s for a download of %s", catalog.Describe(plan.Values()), units.Bytes(c.DownloadBudget))
		case asked.DownloadBudget != 0:
			note("a download budget does not apply, so it runs at its own size")
		case asked.Reduction != 0 && c.Reduction == 0:
			note("a reduction does not apply, so it runs at its own size")
		case asked.Reduction == 0 && c.Reduction != 0 && c.Reduction != engine.DefaultReduction:
			note("the graph is too small for the usual reduction, so it is %g", c.Reduction)
		}
		if asked.Split != c.Split && asked.Split != (engine.Split{}) {
			note("a split does not apply, so it divides ε in its own way")
		}
	}
	return plans, nil
}

// longWork is the forecast, in the units of Cost.Work, from which a trial is announced: about ten seconds of one core.
const longWork = 1e10

// Check refuses plans that would not fit in memory, and says on notes which will take long.
func Check(g *csr.Graph, plans []*engine.Plan, notes io.Writer) error {
	for _, plan := range plans {
		if err := plan.CheckMemory(g); err != nil {
			return err
		}
	}
	for _, plan := range plans {
		if cost := plan.Cost(g); cost.Work >= longWork {
			output.Note(notes, fmt.Sprintf("%s: a trial needs about %s, and roughly %s of one core",
				plan.Config().Algorithm, units.Bytes(cost.Memory), roughly(cost.Work/1e9)))
		}
	}
	return nil
}

// roughly writes seconds in the largest unit that leaves two or more of it.
func roughly(seconds float64) string {
	unit, size := "s", 1.0
	for _, larger := range []struct {
		name string
		size float64
	}{{"min", 60}, {"hours", 3600}, {"days", 86400}} {
		if seconds >= 2*larger.size {
			unit, size = larger.name, larger.size
		}
	}
	return fmt.Sprintf("%s %s", units.Count(int64(math.Round(seconds/size))), unit)
}
