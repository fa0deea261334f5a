// Package forecasts tests every algorithm's forecast on graphs with a hub, against the steps and the memory that its
// trials take. Warnings, limits on work, shards and Slurm's requests all rely on the forecasts.
package forecasts

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/steps"
	"github.com/grouprr/grouprr/internal/testenv"
)

// shape is a star, or triangles that share one node.
type shape struct{ triangles, hubLast bool }

var (
	// busiest gives the hub the longest list, and every other user a pair to count.
	busiest = shape{triangles: true, hubLast: true}
	shapes  = []shape{{}, {hubLast: true}, {triangles: true}, busiest}
)

type sized struct {
	shape
	leaves int
}

// graphs keeps what graph has built, since every algorithm goes through the same sizes.
var graphs = map[sized]*csr.Graph{}

func (s shape) graph(leaves int) *csr.Graph {
	key := sized{s, leaves}
	if graphs[key] == nil {
		graphs[key] = s.build(leaves)
	}
	return graphs[key]
}

func (s shape) build(leaves int) *csr.Graph {
	hub, first := uint32(0), uint32(1)
	if s.hubLast {
		hub, first = uint32(leaves), 0
	}
	var edges []csr.Edge
	for x := range uint32(leaves) {
		edges = append(edges, csr.Edge{hub, first + x})
		if s.triangles && x%2 == 1 {
			edges = append(edges, csr.Edge{first + x - 1, first + x})
		}
	}
	return testenv.Must(csr.FromEdges(leaves+1, edges))
}

var (
	allBytes = []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	// liveBytes is what the last collection found. Other workers make new garbage before runtime.GC returns.
	liveBytes = []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
)

func heap(sample []metrics.Sample) float64 {
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// measure returns the steps of a trial, and the most live memory that it was seen to hold. Its workers take turns, so
// they all hold their scratch space at once, as they would on as many cores.
func measure(ctx context.Context, plan *engine.Plan, g *csr.Graph, trial int) (used engine.Cost) {
	runtime.GC()
	before, start := heap(liveBytes), steps.Taken
	steps.Watch = func() {
		if heap(allBytes)-before > 1.2*used.Memory+memorySlack {
			runtime.GC()
			used.Memory = max(used.Memory, heap(liveBytes)-before)
		}
		runtime.Gosched()
	}
	testenv.Must(plan.Run(ctx, g, trial))
	steps.Watch = func() {}
	used.Work = float64(steps.Taken - start)
	return used
}

// heaviest measures a few trials, since in teams the hub counts only in some. It stops at one near the forecast.
func heaviest(ctx context.Context, plan *engine.Plan, g *csr.Graph) (most engine.Cost) {
	const trials, near = 4, 16
	for trial := 0; trial < trials && most.Work < plan.Cost(g).Work/near; trial++ {
		used := measure(ctx, plan, g, trial)
		most = engine.Cost{Work: max(most.Work, used.Work), Memory: max(most.Memory, used.Memory)}
	}
	return most
}

// A forecast's unit is a nanosecond with vector kernels. That is several steps of a plain kernel, but a small part of a
// step that draws noise, so the bounds on work are wide. The graph grows until a wrong power of its size is far outside
// them: until both the forecast and the steps are large.
const (
	mostStepsPerUnit, mostUnitsPerStep = 8, 50
	enoughUnits, enoughSteps           = 2.5e6, 5e5

	mostSpareMemory = 4     // the factor by which a forecast may exceed the memory
	memorySlack     = 100e3 // bytes that no forecast need explain, and
	workerSlack     = 30e3  // those for each worker's share of the tasks
)

// judge returns what is wrong with an algorithm's forecast on graphs of one shape.
func judge(ctx context.Context, config engine.Config, s shape) error {
	for leaves := 256; ; leaves += leaves / 4 {
		g := s.graph(leaves)
		plan := testenv.Must(engine.NewPlan(g, config))
		if plan.Unmeasured(1).Cost(g).Work < enoughUnits {
			continue
		}
		forecast, used := plan.Cost(g), heaviest(ctx, plan, g)
		slack := memorySlack + workerSlack*float64(config.Workers)
		var fault string
		switch {
		case used.Work > mostStepsPerUnit*forecast.Work:
			fault = "too little work"
		case forecast.Work > mostUnitsPerStep*used.Work:
			fault = "too much work"
		case used.Memory > forecast.Memory+slack:
			fault = "too little memory"
		case config.NoWire && forecast.Memory > mostSpareMemory*(used.Memory+slack): // a sample's messages are brief
			fault = "too much memory"
		case used.Work >= enoughSteps:
			return nil
		default:
			leaves *= 2
			continue
		}
		return fmt.Errorf("%s on %+v with %d leaves and %d workers: the forecast is %.3g, and a trial took %.3g",
			fault, s, leaves, config.Workers, forecast, used)
	}
}

// judgeAll tries every shape with one worker, and the busiest with many.
func judgeAll(ctx context.Context, config engine.Config) (faults error) {
	config.Workers, config.NoWire = 1, true
	for _, s := range shapes {
		faults = errors.Join(faults, judge(ctx, config, s))
	}
	config.Workers = 64
	faults = errors.Join(faults, judge(ctx, config, busiest))
	// The wire takes long to measure, and names of three words that differ only in the last send the same rows.
	if slices.Contains([]engine.Release{"", "cap"}, config.Algorithm.Release) {
		config.NoWire = false
		faults = errors.Join(faults, judge(ctx, config, busiest))
	}
	return faults
}

// checkStop cancels a trial while the hub counts. To finish would take a step or more for each of its 10⁸ pairs. It
// passes over trials that are too quick to tell, or too large.
func checkStop(ctx context.Context, config engine.Config) error {
	const leaves, cancelAfter, mostAfter, mostMemory = 1 << 14, 2e6, 3e7, 100e6
	config.Workers, config.NoWire = 1, true
	g := busiest.graph(leaves)
	plan := testenv.Must(engine.NewPlan(g, config))
	if cost := plan.Cost(g); cost.Work < mostAfter/mostStepsPerUnit || cost.Memory > mostMemory {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	due := steps.Taken + cancelAfter
	steps.Watch = func() {
		if steps.Taken >= due {
			cancel()
		}
	}
	_, err := plan.Run(ctx, g, 0)
	steps.Watch = func() {}
	if after := steps.Taken - due; after > mostAfter {
		return fmt.Errorf("too late a stop: the trial went on for %d steps", after)
	}
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func TestForecastsFollowTheWorkOnHubs(t *testing.T) {
	if !steps.Counted(t, "engine", "csr", "bitset", "internal/shard") {
		return
	}
	defer simd.Use(simd.Go)()
	catalog := testenv.Must(engine.NewCatalog())
	for _, p := range catalog.All() {
		for _, subgraph := range p.Subgraphs {
			config := engine.Config{Epsilon: 1, Seed: 1}
			config.Algorithm, config.Subgraph = engine.Named(p.Name), engine.Subgraph(subgraph)
			if err := errors.Join(judgeAll(t.Context(), config), checkStop(t.Context(), config)); err != nil {
				t.Errorf("%s, %s:\n%v", p.Name, subgraph, err)
			}
		}
	}
	t.Run("planted faults", func(t *testing.T) { checkPlanted(t, testenv.Must(catalog.Find("two-round"))) })
}

// faulty is a plan with a changed forecast, or one that ignores its context.
type faulty struct {
	protocol.Plan
	change func(*protocol.Forecast, *csr.Graph, protocol.Machine)
	deaf   bool
}

func (f faulty) Forecast(g *csr.Graph, m protocol.Machine) protocol.Forecast {
	forecast := f.Plan.(protocol.Forecaster).Forecast(g, m)
	if f.change != nil {
		f.change(&forecast, g, m)
	}
	return forecast
}

func (f faulty) Run(ctx context.Context, t *protocol.Trial) (protocol.Result, error) {
	if f.deaf {
		ctx = context.WithoutCancel(ctx)
	}
	return f.Plan.(protocol.Fast).Run(ctx, t)
}

// checkPlanted plants each kind of fault in a protocol whose users count the pairs of their low neighbours.
func checkPlanted(t *testing.T, honest *protocol.Protocol) {
	with := func(fault faulty, workers int) engine.Config {
		p := *honest
		p.Name = "planted"
		p.Plan = func(s protocol.Setting) (_ protocol.Plan, err error) {
			fault.Plan, err = honest.Plan(s)
			return fault, err
		}
		return engine.Config{Protocol: &p, Epsilon: 1, Seed: 1, Workers: workers, NoWire: true}
	}
	linear := func(f *protocol.Forecast, g *csr.Graph, _ protocol.Machine) { f.Work = 250 * float64(g.Nodes()) }
	anyOrder := func(f *protocol.Forecast, g *csr.Graph, _ protocol.Machine) {
		f.Work += float64(g.MaxDegree()*g.MaxDegree()) / 8
	}
	aThird := func(f *protocol.Forecast, _ *csr.Graph, _ protocol.Machine) { f.Memory /= 3 }
	eachWorker := func(f *protocol.Forecast, _ *csr.Graph, m protocol.Machine) { f.Memory *= float64(m.Workers) }
	for want, err := range map[string]error{
		"too little work":   judge(t.Context(), with(faulty{change: linear}, 1), shape{hubLast: true}),
		"too much work":     judge(t.Context(), with(faulty{change: anyOrder}, 1), shape{}),
		"too little memory": judge(t.Context(), with(faulty{change: aThird}, 1), shape{}),
		"too much memory":   judge(t.Context(), with(faulty{change: eachWorker}, 64), busiest),
		"too late a stop":   checkStop(t.Context(), with(faulty{deaf: true}, 1)),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("the fault of %s gave: %v", want, err)
		}
	}
}
