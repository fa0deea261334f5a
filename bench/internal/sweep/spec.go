// Package sweep runs every combination of a spec's axes, and stores each trial as it finishes.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// Spec is an experiment. Each list is an axis, and an empty one takes the engine's default.
type Spec struct {
	Title          string             `json:"title,omitempty"`
	Graphs         []string           `json:"graphs"`
	Nodes          []int              `json:"nodes,omitempty"` // 0 is the whole graph
	Subgraph       []engine.Subgraph  `json:"subgraph"`
	Algorithms     []engine.Algorithm `json:"algorithms,omitempty"`
	Epsilon        []float64          `json:"epsilon"`
	Reduction      []float64          `json:"reduction,omitempty"`
	DownloadBudget []Size             `json:"download_budget,omitempty"`
	Workers        []int              `json:"workers,omitempty"`
	Split          engine.Split       `json:"split,omitzero"`
	Codec          bitset.Codec       `json:"codec"`
	Order          source.Order       `json:"order"`
	Trials         int                `json:"trials"`
	Seed           uint64             `json:"seed"`
	Exact          bool               `json:"exact"`
	Wire           bool               `json:"wire"`
}

// Size is a number of bytes, which a spec may write as a number or as text such as "12KB".
type Size float64

// textSize reads a Size from TOML, which hands numbers to UnmarshalText too.
type textSize Size

func (s *textSize) UnmarshalText(text []byte) error {
	size, err := units.ParseBytes(string(text))
	*s = textSize(size)
	return err
}

// SpecError reports a spec that is wrong in itself.
type SpecError struct{ error }

// mostTrials bounds a whole sweep, so that a slip in a number is an error and not a full memory.
const mostTrials = 10_000_000

// ParseSpec reads and checks a TOML spec. name is for errors, which are SpecErrors.
func ParseSpec(name string, text []byte) (Spec, error) {
	spec, err := parseSpec(text)
	if err == nil {
		err = spec.validate()
	}
	if err != nil {
		return Spec{}, SpecError{fmt.Errorf("%s: %s", name, strings.TrimPrefix(err.Error(), "toml: "))}
	}
	return spec, nil
}

// key decodes one key's value.
type key func(*toml.MetaData, toml.Primitive) error

func single[T any](into *T) key {
	return func(meta *toml.MetaData, value toml.Primitive) error { return meta.PrimitiveDecode(value, into) }
}

// axis takes a list, or one value for a list of one.
func axis[T comparable](into *[]T) key {
	return func(meta *toml.MetaData, value toml.Primitive) error {
		var items []toml.Primitive
		if meta.PrimitiveDecode(value, &items) != nil {
			items = []toml.Primitive{value}
		}
		if *into = make([]T, len(items)); len(items) == 0 {
			return errors.New("the list is empty")
		}
		for at, item := range items {
			if err := meta.PrimitiveDecode(item, &(*into)[at]); err != nil {
				return err
			}
			if slices.Contains((*into)[:at], (*into)[at]) {
				return fmt.Errorf("%v is listed twice", (*into)[at])
			}
		}
		return nil
	}
}

func parseSpec(text []byte) (Spec, error) {
	spec := Spec{Subgraph: []engine.Subgraph{engine.Triangle}, Epsilon: []float64{1}, Order: source.ByID, Trials: 10, Exact: true, Wire: true}
	var budgets []textSize
	seed := int64(source.DefaultSeed)
	keys := map[string]key{
		"title": single(&spec.Title), "graphs": axis(&spec.Graphs), "nodes": axis(&spec.Nodes), "subgraph": axis(&spec.Subgraph),
		"algorithms": axis(&spec.Algorithms), "epsilon": axis(&spec.Epsilon), "reduction": axis(&spec.Reduction),
		"download_budget": axis(&budgets), "workers": axis(&spec.Workers), "split": single(&spec.Split), "codec": single(&spec.Codec),
		"order": single(&spec.Order), "trials": single(&spec.Trials), "seed": single(&seed), "exact": single(&spec.Exact), "wire": single(&spec.Wire),
	}
	var values map[string]toml.Primitive
	meta, err := toml.Decode(string(text), &values)
	if err != nil {
		return spec, err
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		decode, known := keys[name]
		if !known {
			return spec, fmt.Errorf("unknown key %q; the keys are %s", name, strings.Join(slices.Sorted(maps.Keys(keys)), ", "))
		}
		if err := decode(&meta, values[name]); err != nil {
			return spec, fmt.Errorf("%s: %s", name, strings.TrimPrefix(err.Error(), "toml: "))
		}
	}
	for _, budget := range budgets {
		spec.DownloadBudget = append(spec.DownloadBudget, Size(budget))
	}
	if spec.Seed = uint64(seed); seed < 0 {
		return spec, fmt.Errorf("seed is %d; it cannot be negative", seed)
	}
	if meta.IsDefined("split") && spec.Split == (engine.Split{}) {
		return spec, errors.New("split is 0,0,0; its shares must sum to 1")
	}
	return spec, nil
}

func (s Spec) validate() error {
	cells := 1.0
	for _, length := range []int{len(s.Graphs), len(s.Nodes), len(s.Subgraph), len(s.Algorithms), len(s.Epsilon), len(s.Reduction), len(s.DownloadBudget), len(s.Workers)} {
		cells *= float64(max(1, length))
	}
	switch {
	case len(s.Graphs) == 0:
		return errors.New("graphs is missing: list files, data sets such as facebook, or generators such as gen:powerlaw")
	case s.Trials < 1:
		return fmt.Errorf("trials is %d; it must be at least 1", s.Trials)
	case cells*float64(s.Trials) > mostTrials:
		return fmt.Errorf("the spec asks for more than %s trials in all", units.Count(mostTrials))
	case slices.Contains(s.Reduction, 0):
		return errors.New("reduction is 0; it must be at least 1")
	case slices.Contains(s.Workers, 0):
		return errors.New("workers is 0; it must be at least 1")
	case slices.ContainsFunc(s.Nodes, func(n int) bool { return n < 0 }):
		return errors.New("nodes cannot be negative; 0 is the whole graph")
	}
	for _, cell := range s.Cells() {
		if err := s.config(cell).Validate(); err != nil {
			return err
		}
	}
	return nil
}

// Cell is one value from each axis. A zero stands for an axis that the spec leaves out.
type Cell struct {
	Index          int
	Graph          string
	Nodes          int
	Subgraph       engine.Subgraph
	Algorithm      engine.Algorithm
	Epsilon        float64
	Reduction      float64
	DownloadBudget Size
	Workers        int
}

// cross returns a copy of every cell for each value, or the cells as they are if there are no values.
func cross[T any](cells []Cell, values []T, field func(*Cell) *T) (product []Cell) {
	if len(values) == 0 {
		return cells
	}
	for _, cell := range cells {
		for _, value := range values {
			*field(&cell) = value
			product = append(product, cell)
		}
	}
	return product
}

// Cells returns the product of the axes. Stored trials name their cell by its index, so the order is fixed.
func (s Spec) Cells() []Cell {
	cells := cross([]Cell{{}}, s.Graphs, func(c *Cell) *string { return &c.Graph })
	cells = cross(cells, s.Nodes, func(c *Cell) *int { return &c.Nodes })
	cells = cross(cells, s.Subgraph, func(c *Cell) *engine.Subgraph { return &c.Subgraph })
	cells = cross(cells, s.Epsilon, func(c *Cell) *float64 { return &c.Epsilon })
	cells = cross(cells, s.Reduction, func(c *Cell) *float64 { return &c.Reduction })
	cells = cross(cells, s.DownloadBudget, func(c *Cell) *Size { return &c.DownloadBudget })
	cells = cross(cells, s.Workers, func(c *Cell) *int { return &c.Workers })
	cells = cross(cells, s.Algorithms, func(c *Cell) *engine.Algorithm { return &c.Algorithm })
	for at := range cells {
		cells[at].Index, cells[at].Algorithm = at, cmp.Or(cells[at].Algorithm, engine.DefaultAlgorithm(cells[at].Subgraph))
	}
	return cells
}

func (s Spec) config(c Cell) engine.Config {
	return engine.Config{
		Algorithm: c.Algorithm, Subgraph: c.Subgraph, Epsilon: c.Epsilon, Split: s.Split, Reduction: c.Reduction,
		DownloadBudget: float64(c.DownloadBudget), Codec: s.Codec, NoWire: !s.Wire, Seed: s.Seed, Workers: c.Workers,
	}
}

// Communication returns the cell's reduction or download budget in words.
func (c Cell) Communication() string {
	if c.DownloadBudget != 0 {
		return "budget " + units.Bytes(float64(c.DownloadBudget))
	}
	return fmt.Sprintf("reduction %g", cmp.Or(c.Reduction, engine.DefaultReduction))
}

func (c Cell) String() string {
	text := fmt.Sprintf("%s, %ss of %s", c.Algorithm, c.Subgraph, c.Graph)
	if c.Nodes != 0 {
		text += fmt.Sprintf(" at %d nodes", c.Nodes)
	}
	if text += fmt.Sprintf(", ε = %g, %s", c.Epsilon, c.Communication()); c.Workers != 0 {
		text += fmt.Sprintf(", %d workers", c.Workers)
	}
	return text
}
