package schedule

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
)

// DefaultLimit lets a study on two cores pass the size of Google+.
const DefaultLimit = 5 * time.Minute

// Study is a sweep that goes on doubling its graph. Its folder is a sweep's, with one graph for each step.
type Study struct {
	Spec   spec.Spec     // each of its graphs lists its nodes; its trials are the most that a cell gets
	Limit  time.Duration // for the whole study, with what earlier runs into its folder have spent
	Memory int64         // that the process can take; 0 if unknown
}

// Step is one graph, with one size.
type Step spec.Graph

// Resume takes the steps that no longer hold out of a folder's manifest, in memory. Their trials stay in the folder. A
// longer limit, or clearly more memory, goes back to where an algorithm first dropped out. It reports whether the
// study is over.
func (s Study) Resume(folder *store.Folder) (over bool) {
	var before store.Steps
	if folder.Steps != nil {
		before = *folder.Steps
	}
	kept := 0
	if slices.Equal(folder.Spec.Epsilon, s.Spec.Epsilon) && slices.Equal(folder.Spec.Seed, s.Spec.Seed) {
		finished := min(len(before.Overheads), len(folder.Graphs), len(folder.Spec.Graphs))
		kept = s.commonSteps(folder.Spec.Graphs[:finished])
	}
	const clearlyMore = 1.25 // the memory that is free differs a little from run to run
	moreMemory := float64(s.Memory) > clearlyMore*float64(before.Memory)
	limit := s.Limit.Seconds()
	canRedo := limit >= before.Limit
	roomier := canRedo && (limit > before.Limit || moreMemory)
	for _, e := range folder.Entries() {
		damaged := e.Stored < e.Wanted && e.Skipped == ""
		if e.Failure != "" || canRedo && damaged || roomier && e.Skipped != "" {
			kept = min(kept, folder.Cells[e.Index].Graph)
		}
	}
	if !roomier && kept == len(folder.Graphs) && before.Stopped != "" {
		return true
	}
	folder.Steps = &store.Steps{Limit: limit, Memory: s.Memory, Overheads: before.Overheads[:kept]}
	folder.Spec.Graphs, folder.Graphs = folder.Spec.Graphs[:kept], folder.Graphs[:kept]
	folder.Cells = slices.DeleteFunc(folder.Cells, func(c store.Cell) bool { return c.Graph >= kept })
	return false
}

// commonSteps returns how many of the first graphs are this study's own steps.
func (s Study) commonSteps(graphs []spec.Graph) int {
	for at, g := range graphs {
		own, _ := s.Step(at)
		if !reflect.DeepEqual(own, Step(g)) {
			return at
		}
	}
	return len(graphs)
}

// Narrow returns the spec of one step: its graph, and the algorithms that are still in.
func (s Study) Narrow(next Step, allotments []Allotment) spec.Spec {
	narrow := s.Spec
	narrow.Graphs = []spec.Graph{spec.Graph(next)}
	narrow.Algorithms = slices.DeleteFunc(slices.Clone(narrow.Algorithms), func(name string) bool {
		return !slices.ContainsFunc(allotments, func(a Allotment) bool { return a.algorithm == name })
	})
	return narrow
}

// Allot gives each cell of a step its algorithm's trials.
func Allot(cells []store.Cell, allotments []Allotment) {
	for _, a := range allotments {
		for at := range cells {
			if c := &cells[at]; c.Algorithm.String() == a.algorithm && c.Skipped == "" {
				c.Trials, c.Skipped = a.trials, a.skipped
			}
		}
	}
}

// Join returns the manifest of the earlier steps followed by one more.
func (s Study) Join(earlier, step store.Manifest) store.Manifest {
	whole := step
	whole.Spec.Graphs = slices.Concat(earlier.Spec.Graphs, step.Spec.Graphs)
	whole.Spec.Algorithms = s.Spec.Algorithms
	whole.Graphs = slices.Concat(earlier.Graphs, step.Graphs)
	whole.Cells = slices.Clone(earlier.Cells)
	for _, cell := range step.Cells {
		cell.Graph += len(earlier.Graphs)
		whole.Cells = append(whole.Cells, cell)
	}
	whole.Steps = earlier.Steps
	return whole
}

// CutShort makes each cell of a folder ask for no more trials than it has. One that has none gets the reason.
func CutShort(folder *store.Folder, reason string) {
	for _, e := range folder.Entries() {
		if e.Skipped != "" || e.Failure != "" {
			continue
		}
		cell := &folder.Cells[e.Index]
		cell.Trials = e.Stored
		if cell.Trials == 0 {
			cell.Skipped = reason
		}
	}
}

// HistoryOf returns what a study's steps have taken so far.
func HistoryOf(folder *store.Folder) (History, error) {
	h := History{trials: map[string][]timing{}, out: map[string]bool{}}
	for at, seconds := range folder.Steps.Overheads {
		h.Spent += seconds
		if !Step(folder.Spec.Graphs[at]).variesWorkers() {
			h.overheads = append(h.overheads, timing{folder.Graphs[at].Nodes, seconds})
		}
	}
	for _, e := range folder.Entries() {
		total, workers := 0.0, 0
		for t, err := range folder.Trials(e.Index) {
			if err != nil {
				return h, fmt.Errorf("cannot read the study's times: %w", err)
			}
			total += t.Seconds.Publish + t.Seconds.Count
			workers = t.Workers
		}
		h.Spent += total
		name := e.Setting.Algorithm.String()
		switch {
		case e.Setting.Workers != 0: // the speed-up's step tells nothing about growth
		case e.Stored == 0:
			h.out[name] = true
		default:
			h.trials[name] = append(h.trials[name], timing{e.Graph.Nodes, total / float64(e.Stored)})
			h.workers = workers
		}
	}
	return h, nil
}
