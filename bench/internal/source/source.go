// Package source turns the name of a graph into the graph: a file, standard input, a data set or a generator.
package source

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/datasets"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Order is how nodes are numbered. It matters, because a user counts only what lies below it.
type Order string

// The orders.
const (
	ByID     Order = "id"
	AsInput  Order = "input"
	AtRandom Order = "random"
)

// UnmarshalText sets the order from its name.
func (o *Order) UnmarshalText(name []byte) error {
	if order := Order(name); order == ByID || order == AsInput || order == AtRandom {
		*o = order
		return nil
	}
	return fmt.Errorf("unknown order %q: the orders are id, input and random", name)
}

// Source is a graph that has been found but not yet loaded. One of Path, Input and Generator is set.
type Source struct {
	Name      string // as results call it
	Path      string
	Input     io.Reader
	Generator *csr.Generator
	// Dataset is what Path should hold, or what Generator stands in for because it is not on this machine.
	Dataset *datasets.Dataset
}

// Finder says where to look.
type Finder struct {
	Stdin    io.Reader // what "-" means; nil where it means nothing
	Dirs     []string  // for relative paths and data sets, before the working folder
	StandIns bool      // generate a look-alike for a data set that is missing
}

// GeneratorPrefix starts the name of a generated graph.
const GeneratorPrefix = "gen:"

// Find resolves a name. A file wins over a data set of the same name.
func (f Finder) Find(name string) (Source, error) {
	if name == "-" && f.Stdin != nil {
		return Source{Name: "stdin", Input: f.Stdin}, nil
	}
	if description, generated := strings.CutPrefix(name, GeneratorPrefix); generated {
		generator, err := parseGenerator(description)
		if err != nil {
			return Source{}, fmt.Errorf("%s: %w", name, err)
		}
		return Source{Name: name, Generator: &generator}, nil
	}
	dataset, isDataset := datasets.Named(name)
	paths := []string{name}
	for at := len(f.Dirs) - 1; at >= 0 && !filepath.IsAbs(name); at-- {
		paths = append([]string{filepath.Join(f.Dirs[at], name)}, paths...)
	}
	for _, path := range paths {
		if exists, isDir := look(path); exists && (!isDir || !isDataset) {
			return Source{Name: filepath.Base(name), Path: path}, nil
		}
	}
	if !isDataset {
		return Source{}, fmt.Errorf("%s: no such file, and no data set has that name", strings.Join(paths, " or "))
	}
	switch path := dataset.Find(f.Dirs...); {
	case path != "":
		return Source{Name: dataset.Name, Path: path, Dataset: &dataset}, nil
	case f.StandIns:
		generator := csr.Generator{Model: csr.Social, Nodes: dataset.Nodes, Edges: dataset.Edges, Seed: DefaultSeed}
		return Source{Name: "generated stand-in for " + dataset.Name, Generator: &generator, Dataset: &dataset}, nil
	default:
		return Source{}, fmt.Errorf("the data set %s is not on this machine; "+
			"get it with: grouprr datasets fetch %[1]s", dataset.Name)
	}
}

// look counts a path that cannot be examined as existing, so that opening it gives the reason.
func look(path string) (exists, isDir bool) {
	info, err := os.Stat(path)
	return !os.IsNotExist(err), err == nil && info.IsDir()
}

// DefaultSeed makes a generator's name stand for one graph.
const DefaultSeed = 1

// parseGenerator reads a model and its settings, such as "powerlaw,nodes=5000,exponent=2.5".
func parseGenerator(description string) (csr.Generator, error) {
	settings := strings.Split(description, ",")
	g := csr.Generator{Model: csr.Model(settings[0]), Seed: DefaultSeed}
	for _, setting := range settings[1:] {
		var err error
		switch key, value, _ := strings.Cut(strings.TrimSpace(setting), "="); key {
		case "nodes":
			g.Nodes, err = strconv.Atoi(value)
		case "edges":
			g.Edges, err = strconv.ParseInt(value, 10, 64)
		case "exponent":
			g.Exponent, err = strconv.ParseFloat(value, 64)
		case "seed":
			g.Seed, err = strconv.ParseUint(value, 10, 64)
		default:
			return g, fmt.Errorf("unknown setting %q: a generator takes nodes, edges, exponent and seed", key)
		}
		if err != nil {
			return g, fmt.Errorf("the setting %q needs a number", setting)
		}
	}
	_, err := g.Resolve()
	return g, err
}

// Report is what there is to say of a loaded graph.
type Report struct {
	Summary  string   // one line
	Warnings []string // other readings of the file, each for a line of its own
}

// Load reads or generates the graph. For AsInput it keeps the input's order; Arrange does the rest.
func (s Source) Load(ctx context.Context, options csr.ReadOptions, order Order) (*csr.Graph, Report, error) {
	if s.Generator != nil {
		return s.generate(sysmem.WithLimit(ctx, options.MaxMemory))
	}
	options.InputOrder = order == AsInput
	g, read, err := s.read(ctx, options)
	if err != nil {
		return nil, Report{}, err
	}
	if d := s.Dataset; d != nil && (g.Nodes() != d.Nodes || g.Edges() != d.Edges) {
		return nil, Report{}, fmt.Errorf("%s is not the data set %s: it has %d nodes and %d edges, not %d and %d",
			s.Path, d.Name, g.Nodes(), g.Edges(), d.Nodes, d.Edges)
	}
	var report Report
	for _, warning := range read.Warnings {
		report.Warnings = append(report.Warnings, fmt.Sprintf("warning: %s: %s", s.Name, warning))
	}
	read.Warnings = nil // String would repeat them
	report.Summary = fmt.Sprintf("read %s: %v", cmp.Or(s.Path, s.Name), read)
	return g, report, nil
}

func (s Source) read(ctx context.Context, options csr.ReadOptions) (*csr.Graph, csr.ReadReport, error) {
	if s.Input != nil {
		return csr.Read(ctx, s.Input, s.Name, options)
	}
	return csr.ReadFile(ctx, s.Path, options)
}

func (s Source) generate(ctx context.Context) (*csr.Graph, Report, error) {
	g, err := s.Generator.Generate(ctx)
	if err != nil {
		return nil, Report{}, fmt.Errorf("%s: %w", s.Name, err)
	}
	summary := fmt.Sprintf("generated %s: %d nodes, %d edges", s.Name, g.Nodes(), g.Edges())
	if s.Dataset != nil {
		summary = fmt.Sprintf("%s is not on this machine, so a generated graph of its size stands in; "+
			"get the real one with: grouprr datasets fetch %[1]s", s.Dataset.Name)
	}
	return g, Report{Summary: summary}, nil
}

// Arrangement is which nodes of a graph to take, and in which order.
type Arrangement struct {
	Nodes int // the size of a random induced subgraph, or 0 for all
	Order Order
	Seed  uint64
	// Keep leaves the whole graph as it is, at the price of a copy where it is shuffled.
	Keep bool
}

// Arrange returns the graph as it is asked for.
func Arrange(ctx context.Context, g *csr.Graph, a Arrangement) (_ *csr.Graph, err error) {
	if a.Nodes != 0 && a.Nodes != g.Nodes() {
		g, err = g.SampleContext(ctx, a.Nodes, a.Seed)
		if err != nil {
			return nil, err
		}
		a.Keep = false
	}
	if a.Order != AtRandom {
		return g, nil
	}
	if a.Keep {
		if err := g.CheckShuffle(); err != nil {
			return nil, err
		}
		g, err = g.SampleContext(ctx, g.Nodes(), a.Seed) // a copy
		if err != nil {
			return nil, err
		}
	}
	return g, g.ShuffleInPlace(ctx, a.Seed)
}
