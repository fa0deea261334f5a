package sweep

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/source"
)

// Cell is one setting on one graph.
type Cell struct {
	Graph        int          `json:"graph"` // an index into the manifest's graphs
	Sampled      bool         `json:"sampled,omitempty"`
	Order        source.Order `json:"order"`
	axes.Setting `json:"setting"`
	Label        string `json:"label"`
	Trials       int    `json:"trials"`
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

// recipe is how one of a sweep's graphs is made.
type recipe struct {
	Path string `json:"path"`
	Name string `json:"-"`
	Reading
	Nodes int          `json:"nodes,omitempty"`
	Order source.Order `json:"order"`
	Seed  uint64       `json:"seed,omitempty"` // 0 where nothing is drawn
}

func (r recipe) String() string {
	text, _ := json.Marshal(r) // it holds only text and whole numbers
	return string(text)
}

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

// label names a cell.
func (s Spec) label(r recipe, c Cell) string {
	t := c.trial(GraphInfo{})
	graph := fmt.Sprintf("%s of %v", c.Subgraph.Plural(), Graph{Path: r.Path, Name: r.Name})
	if r.Nodes != 0 {
		graph += fmt.Sprintf(" at %d nodes", r.Nodes)
	}
	parts := []string{
		c.Algorithm.String(), graph, axes.Epsilon.Words(&t), axes.Communication.Words(&t),
		s.catalog.Describe(c.Values), axes.Workers.Words(&t),
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return strings.Join(append(parts, s.variant(c)...), ", ")
}

// variant returns a cell's values along those of the rarer axes for which the spec has several.
func (s Spec) variant(c Cell) (parts []string) {
	t := c.trial(GraphInfo{})
	for _, a := range s.axes() {
		if !a.prominent && a.count > 1 && a.shown.Value(&t) != "" {
			parts = append(parts, a.shown.Words(&t))
		}
	}
	return parts
}
