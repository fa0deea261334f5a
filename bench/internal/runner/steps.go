package runner

import (
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// This file lets a sweep run in steps of one graph each, so that a step can depend on the times of those before.

// Steps is what a manifest records of a sweep that ran in steps.
type Steps struct {
	Limit  float64 `json:"limit_seconds"` // for all steps together
	Memory int64   `json:"memory_bytes"`  // that the process could take; 0 if unknown
	// Overheads has the seconds that each finished step took beside its trials, such as for its graph.
	Overheads []float64 `json:"overhead_seconds"`
	Stopped   string    `json:"stopped,omitempty"` // why there is no further step, once that is so
}

// SetTrials changes how many trials a cell gets. A cell that gets none needs a reason.
func (s *Sweep) SetTrials(cell, trials int, skipped string) {
	s.Jobs[cell].Trials, s.Jobs[cell].Skipped = trials, skipped
	s.Cells[cell] = s.Jobs[cell].Cell
}

// Follow puts the graphs and cells of earlier steps before the sweep's own in its manifest. Their graphs are not
// loaded, and their cells do not run.
func (s *Sweep) Follow(earlier Manifest) {
	graphs := len(earlier.Graphs)
	for at := range s.Jobs {
		s.Jobs[at].Graph += graphs
		s.Cells[at].Graph += graphs
	}
	s.Jobs = append(make([]Job, len(earlier.Cells)), s.Jobs...)
	for at := range s.Jobs {
		s.Jobs[at].Index = at
	}
	s.loader.recipes = append(make([]recipe, graphs), s.loader.recipes...)
	s.loader.sources = append(make([]source.Source, graphs), s.loader.sources...)
	s.loader.latest += graphs

	s.Spec.Graphs = slices.Concat(earlier.Spec.Graphs, s.Spec.Graphs)
	s.Spec.Algorithms = earlier.Spec.Algorithms
	s.Graphs = slices.Concat(earlier.Graphs, s.Graphs)
	s.Cells = slices.Concat(earlier.Cells, s.Cells)
	s.Steps = earlier.Steps
}

// KeepSteps drops all but the first steps from the manifest. Their trials stay in the folder.
func (m *Manifest) KeepSteps(count int) {
	m.Spec.Graphs, m.Graphs = m.Spec.Graphs[:count], m.Graphs[:count]
	m.Cells = slices.DeleteFunc(m.Cells, func(c Cell) bool { return c.Graph >= count })
	m.Steps.Overheads = m.Steps.Overheads[:count]
}

// Save replaces the manifest of a folder.
func (m *Manifest) Save(dir string) error {
	return atomicfile.Write(filepath.Join(dir, manifestFile), m.writeManifest)
}
