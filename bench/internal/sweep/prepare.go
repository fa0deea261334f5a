package sweep

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
)

// Options is how a sweep runs on this machine. None of it changes an estimate.
type Options struct {
	Finder    source.Finder
	Workers   int // for cells whose spec names none
	MaxMemory int64
	Note      func(line string) // is told of each graph that is loaded
}

// Sweep is a spec with its graphs loaded and every cell planned.
type Sweep struct {
	Manifest
	Jobs []Job // by cell

	exact      map[exactKey]uint64
	buildBytes float64 // to read or generate the largest graph
}

// Job is a cell that is ready to run, unless Err says why it cannot.
type Job struct {
	Cell
	Info  GraphInfo
	Graph *csr.Graph
	Plan  *engine.Plan
	Cost  engine.Cost
	Err   error
}

// Prepare loads each graph once and plans every cell. It writes nothing. A graph that is missing, unreadable or
// too small for a size is an error; parameters that do not suit one graph only fail that cell.
func Prepare(ctx context.Context, spec Spec, options Options) (*Sweep, error) {
	sources := map[string]source.Source{}
	for _, name := range spec.Graphs {
		found, err := options.Finder.Find(name)
		if err != nil {
			return nil, err
		}
		// Two files may have one base name; results must tell them apart.
		if slices.ContainsFunc(spec.Graphs, func(other string) bool { return other != name && filepath.Base(other) == found.Name }) {
			found.Name = name
		}
		sources[name] = found
	}
	s := &Sweep{Manifest: Manifest{Schema: Schema, Spec: spec}, exact: map[exactKey]uint64{}}
	loader := loader{spec: spec, options: options}
	var job Job
	for _, cell := range spec.Cells() {
		if job.Graph == nil || cell.Graph != job.Cell.Graph || cell.Nodes != job.Nodes {
			found := sources[cell.Graph]
			g, err := loader.load(ctx, found, cell)
			if err != nil {
				return nil, err
			}
			job.Graph, job.Info = g, GraphInfo{found.Name, g.Nodes(), g.Edges(), g.Checksum(), found.Generator != nil}
			s.Graphs = append(s.Graphs, job.Info)
			s.buildBytes = max(s.buildBytes, 48*float64(loader.whole.Edges())+80*float64(loader.whole.Nodes()))
		}
		config := spec.config(cell)
		config.Workers, config.MaxMemory = cmp.Or(cell.Workers, options.Workers), options.MaxMemory
		job.Cell, job.Cost = cell, engine.Cost{}
		if job.Plan, job.Err = engine.NewPlan(job.Graph, config); job.Err == nil {
			job.Cost = job.Plan.Cost(job.Graph)
		}
		if s.Jobs = append(s.Jobs, job); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return s, nil
}

// loader keeps the last whole graph, from which the sizes are drawn.
type loader struct {
	spec    Spec
	options Options
	name    string
	whole   *csr.Graph
}

func (l *loader) load(ctx context.Context, from source.Source, cell Cell) (*csr.Graph, error) {
	// A generator that names no size of its own is asked for each size, instead of being sampled.
	if from.Generator != nil && from.Generator.Nodes == 0 {
		sized := *from.Generator
		sized.Nodes, from.Generator, l.name = cell.Nodes, &sized, ""
	}
	if l.name != cell.Graph {
		g, note, err := from.Load(ctx, csr.ReadOptions{MaxMemory: l.options.MaxMemory}, l.spec.Order)
		if err != nil && strings.Contains(err.Error(), " --") {
			return nil, fmt.Errorf("%w (a sweep takes no such flag: give it to grouprr convert, and sweep the copy)", err)
		} else if err != nil {
			return nil, err
		}
		l.name, l.whole = cell.Graph, g
		l.options.Note(note)
	}
	g, err := source.Arrange(l.whole, cell.Nodes, l.spec.Order, l.spec.Seed)
	if err != nil {
		return nil, SpecError{fmt.Errorf("nodes: %s: %w", cell.Graph, err)}
	}
	return g, nil
}

// Task is one trial of one cell.
type Task struct{ Cell, Trial int }

// Shard is one of Count parts of a sweep, counted from 0. The zero value is the whole sweep.
type Shard struct{ Index, Count int }

// MostShards is above the size of job array that clusters allow.
const MostShards = 100_000

// UnmarshalText reads "I/N".
func (s *Shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	var indexErr, countErr error
	s.Index, indexErr = strconv.Atoi(index)
	s.Count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || s.Index < 0 || s.Index >= s.Count || s.Count > MostShards {
		return fmt.Errorf("a shard is I/N, with I from 0 to N-1 and N at most %d", MostShards)
	}
	return nil
}

// Split deals all trials to count shards: the costliest first, each to the shard with the least work so far.
// It depends on the spec and the graphs alone, not on what has been run, so shards need not talk to each other.
func (s *Sweep) Split(count int) [][]Task {
	// Rounding keeps the last bits of a forecast, which may differ between processors, out of the order.
	work := func(job Job) float64 { return max(1, float64(float32(job.Cost.Work))) }
	jobs := slices.Clone(s.Jobs)
	slices.SortStableFunc(jobs, func(a, b Job) int { return cmp.Compare(work(b), work(a)) })
	shards, loads := make([][]Task, max(1, count)), make([]float64, max(1, count))
	for _, job := range jobs {
		for trial := range s.Spec.Trials {
			lightest := slices.Index(loads, slices.Min(loads))
			shards[lightest], loads[lightest] = append(shards[lightest], Task{job.Index, trial}), loads[lightest]+work(job)
		}
	}
	for _, tasks := range shards {
		slices.SortFunc(tasks, func(a, b Task) int { return cmp.Or(a.Cell-b.Cell, a.Trial-b.Trial) })
	}
	return shards
}

// Memory forecasts the bytes that a process needs for the sweep: all its graphs, and on top the larger of
// building one and running the largest trial.
func (s *Sweep) Memory() float64 {
	graphs, peak := 0.0, s.buildBytes
	for _, g := range s.Graphs {
		graphs += 8*float64(g.Edges) + 12*float64(g.Nodes)
	}
	for _, job := range s.Jobs {
		peak = max(peak, job.Cost.Memory)
	}
	return graphs + peak
}
