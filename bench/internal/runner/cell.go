package runner

import (
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/spec"
)

type (
	// Spec is an experiment.
	Spec = spec.Spec
	// Graph is an item of a spec's graphs.
	Graph  = spec.Graph
	recipe = spec.Recipe
)

// Cell is one setting on one graph, with its number of trials.
type Cell struct {
	spec.Cell
	Trials int `json:"trials"`
	// MostTrials limits the trials for a precision. In a race those are the fresh ones, and Trials is the last heat's.
	MostTrials int    `json:"most_trials,omitempty"`
	Skipped    string `json:"skipped,omitempty"` // why it has no trials, on any machine
	Cause      Cause  `json:"skipped_for,omitempty"`
}

// Cause is the kind of reason for which a cell is skipped. A manifest from an earlier release gives none.
type Cause string

// The causes.
const (
	Unfit    Cause = "unfit" // its parameters or its budget do not suit its graph
	TooLong  Cause = "work"
	TooLarge Cause = "memory"
)

// trial returns what is known of the cell's trials before they run.
func (c Cell) trial(g GraphInfo) axes.Trial {
	return c.place(c.Trial(), g)
}

// place gives a trial the cell's graph and setting. Since it ran, the graph may have got a name and the code a
// checksum.
func (c Cell) place(t axes.Trial, g GraphInfo) axes.Trial {
	t.Graph, t.Nodes, t.Edges = g.Name, g.Nodes, g.Edges
	t.GraphChecksum, t.Generated = g.Checksum, g.Generated
	t.Code, t.Setting = c.Code, &c.Setting
	t.Order, t.NodesSampled = string(c.Order), c.Sampled
	return t
}
