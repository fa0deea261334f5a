package runner

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// busyFrom is a gauge on a machine that is busy from some trial on.
type busyFrom struct{ trialsLeft int }

func (g *busyFrom) Add(_, _ time.Duration) { g.trialsLeft-- }
func (g *busyFrom) Busy() (float64, bool)  { return 0.6, g.trialsLeft < 0 }

func TestABusyMachineIsToldOnceAndMarksItsTrials(t *testing.T) {
	actual := startGauge
	t.Cleanup(func() { startGauge = actual })
	startGauge = func() gauge { return &busyFrom{trialsLeft: 1} }

	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: 50, Seed: 1}.Generate(t.Context()))
	plan := testenv.Must(engine.NewPlan(g, engine.Config{Algorithm: engine.Named("one-round"), Epsilon: 1}))
	var compared, swept strings.Builder
	var busy []bool
	add := func(trial axes.Trial) error {
		busy = append(busy, trial.Busy)
		return nil
	}
	comparison := Comparison{Trials: 3, Notes: &compared}
	testenv.Must(comparison.Run(t.Context(), bench.Subject{Graph: g}, []*engine.Plan{plan}, add))

	dir, s := t.TempDir(), prepare(t, "graphs = 'gen:er,nodes=50'\nalgorithms = 'one-round'\ntrials = 3")
	testenv.Must(s.Run(t.Context(), dir, schedule.Shard{}, &swept))
	for _, trial := range entries(dir)[0].Trials {
		testenv.Must(0, add(trial))
	}

	if !slices.Equal(busy, []bool{false, true, true, false, true, true}) {
		t.Errorf("the trials are busy as in %v", busy)
	}
	for _, notes := range []string{compared.String(), swept.String()} {
		if strings.Count(notes, "busy: one-round waited for a core 60% of the time") != 1 {
			t.Errorf("the notes are %q", notes)
		}
	}
}
