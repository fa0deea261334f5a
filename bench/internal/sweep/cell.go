package sweep

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// Setting is all that a trial's result belongs to, beside its graph's checksum and its number. Defaults are filled
// in, and what does not apply to the algorithm is zero, so two specs that ask for the same trial have equal Settings.
type Setting struct {
	Subgraph       engine.Subgraph  `json:"subgraph"`
	Algorithm      engine.Algorithm `json:"algorithm"`
	Program        string           `json:"program_checksum,omitempty"`
	Epsilon        float64          `json:"epsilon"`
	Protect        protocol.Protect `json:"protect"`
	Split          engine.Split     `json:"split,omitzero"`
	Reduction      float64          `json:"reduction,omitempty"`
	DownloadBudget Size             `json:"download_budget,omitempty"`
	Values         protocol.Values  `json:"parameters,omitzero"`
	Codec          bitset.Codec     `json:"codec"`
	Seed           uint64           `json:"seed"`
	Workers        int              `json:"workers,omitempty"`
	Rows           engine.RowMode   `json:"rows,omitempty"`
	Kernel         string           `json:"kernel,omitempty"` // empty for auto
	Warmup         int              `json:"warmup,omitempty"`
	Exact          bool             `json:"exact"`
	Wire           bool             `json:"wire"`
}

// Communication returns the reduction or the download budget in words.
func (s Setting) Communication() string {
	switch {
	case s.DownloadBudget != 0:
		return "budget " + units.Bytes(float64(s.DownloadBudget))
	case s.Reduction != 0:
		return fmt.Sprintf("reduction %g", s.Reduction)
	}
	return "own size"
}

// Cell is one setting on one graph.
type Cell struct {
	Graph   int          `json:"graph"` // an index into the manifest's graphs
	Sampled bool         `json:"sampled,omitempty"`
	Order   source.Order `json:"order"`
	Setting `json:"setting"`
	Label   string `json:"label"`
	Trials  int    `json:"trials"`
	Skipped string `json:"skipped,omitempty"` // why it has no trials, on any machine
}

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

// label names a cell. Of the rarer axes it mentions those along which the spec has several values.
func (s Spec) label(r recipe, c Setting) string {
	parts := []string{c.Algorithm.String(), fmt.Sprintf("%ss of %v", c.Subgraph, Graph{Path: r.Path, Name: r.Name})}
	if r.Nodes != 0 {
		parts[1] += fmt.Sprintf(" at %d nodes", r.Nodes)
	}
	if parts = append(parts, fmt.Sprintf("ε = %g", c.Epsilon)); c.Reduction != 0 || c.DownloadBudget != 0 {
		parts = append(parts, c.Communication())
	}
	if c.Values != (protocol.Values{}) {
		parts = append(parts, s.catalog.Describe(c.Values))
	}
	if c.Workers != 0 {
		parts = append(parts, fmt.Sprintf("%d workers", c.Workers))
	}
	return strings.Join(append(parts, s.variant(r.Order, c)...), ", ")
}

func (s Spec) variant(order source.Order, c Setting) (parts []string) {
	add := func(varies bool, format string, args ...any) {
		if varies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(len(s.Protect) > 1, "protect %s", c.Protect)
	add(len(s.Split) > 1 && c.Split != engine.Split{}, "split %g,%g,%g", c.Split[0], c.Split[1], c.Split[2])
	add(len(s.Codec) > 1 && c.Program == "", "codec %s", c.Codec)
	add(len(s.Rows) > 1 && c.Rows != "", "%s rows", c.Rows)
	add(len(s.Kernel) > 1 && c.Kernel != "", "%s kernel", c.Kernel)
	add(len(s.Order) > 1, "%s order", order)
	add(len(s.Seed) > 1, "seed %d", c.Seed)
	return parts
}
