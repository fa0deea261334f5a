package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/csr"
)

// loader makes a sweep's graphs. It holds only the latest, so that a trial's peak memory is that of its own graph.
type loader struct {
	recipes   []spec.Recipe
	sources   []source.Source // by recipe
	maxMemory int64

	latest  int
	current *csr.Graph
	// wholes holds graphs as they were read, before sampling and shuffling: the latest, and any that came
	// through a pipe and so cannot be read again.
	wholes map[spec.Recipe]*csr.Graph
	piped  map[string]bool
	// buildBytes is the LoadingBytes of the largest graph.
	buildBytes float64
	warnings   readerWarnings
}

// newLoader finds every graph, and gives each a name of its own.
func newLoader(recipes []spec.Recipe, options Options) (*loader, error) {
	l := &loader{
		recipes: recipes, maxMemory: options.MaxMemory,
		wholes: map[spec.Recipe]*csr.Graph{}, piped: map[string]bool{},
	}
	named := map[string]spec.Recipe{}
	for _, r := range recipes {
		found, err := options.Finder.Find(r.Path)
		if err != nil {
			return nil, err
		}
		if info, err := os.Stat(found.Path); err == nil && !info.Mode().IsRegular() {
			l.piped[r.Path] = true
		}
		// Two files may have one base name; results must tell them apart.
		namesake := func(other spec.Recipe) bool {
			return other.Path != r.Path && filepath.Base(other.Path) == found.Name
		}
		if slices.ContainsFunc(recipes, namesake) {
			found.Name = r.Path
		}
		if standIn := found.Dataset != nil && found.Generator != nil; !standIn {
			found.Name = cmp.Or(r.Name, found.Name)
		}
		other, taken := named[found.Name]
		namedByUser := cmp.Or(r.Name, other.Name) != ""
		if taken && (other.Reading != r.Reading || other.Path != r.Path && namedByUser) {
			return nil, spec.Error{Err: fmt.Errorf("graphs: two different ones are called %s; give each a name of its own",
				found.Name)}
		}
		named[found.Name] = r
		l.sources = append(l.sources, found)
	}
	return l, nil
}

// describe identifies the graph that load has made of a recipe.
func (l *loader) describe(index int, g *csr.Graph) store.Graph {
	from := l.sources[index]
	return store.Graph{
		Name: from.Name, Nodes: g.Nodes(), Edges: g.Edges(), Checksum: g.Checksum(),
		Generated: from.Generator != nil, Recipe: l.recipes[index].String(),
	}
}

// load returns the graph of a recipe, and tells note of anything that it had to read or generate.
func (l *loader) load(ctx context.Context, index int, note func(string)) (*csr.Graph, error) {
	if l.current != nil && l.latest == index {
		return l.current, nil
	}
	l.current = nil
	r, from := l.recipes[index], l.sources[index]
	whole := spec.Recipe{Path: r.Path, Reading: r.Reading}
	if r.Order == source.AsInput {
		whole.Order = r.Order
	}
	// A generator that names no size of its own is asked for each size, instead of being sampled.
	if from.Generator != nil && from.Generator.Nodes == 0 {
		sized := *from.Generator
		sized.Nodes, whole.Nodes = r.Nodes, r.Nodes
		from.Generator = &sized
	}
	if l.wholes[whole] == nil {
		l.release()
		g, report, err := from.Load(ctx, r.Options(l.maxMemory), r.Order)
		if err != nil {
			return nil, explainReading(from, err)
		}
		l.wholes[whole] = g
		l.buildBytes = max(l.buildBytes, results.LoadingBytes(float64(g.Nodes()), float64(g.Edges())))
		note(report.Summary)
		l.warnings.add(report.Warnings)
	}
	g, keep := l.wholes[whole], l.piped[r.Path] || l.sharesPath(index)
	tooMany := r.Nodes > g.Nodes()
	if !keep {
		delete(l.wholes, whole)
	}
	g, err := source.Arrange(ctx, g, source.Arrangement{Nodes: r.Nodes, Order: r.Order, Seed: r.Seed, Keep: keep})
	if err != nil && tooMany {
		return nil, spec.Error{Err: fmt.Errorf("nodes: %s: %w", r.Path, err)}
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Path, err)
	}
	l.latest, l.current = index, g
	return g, nil
}

// sharesPath reports whether another recipe may start from the same whole graph.
func (l *loader) sharesPath(index int) bool {
	samePath := func(r spec.Recipe) bool { return r.Path == l.recipes[index].Path }
	return slices.ContainsFunc(l.recipes[:index], samePath) || slices.ContainsFunc(l.recipes[index+1:], samePath)
}

// explainReading adds to a reader's error, which may name a flag, how a spec gives that flag.
func explainReading(from source.Source, err error) error {
	_, ofSystem := errors.AsType[syscall.Errno](err)
	if from.Generator != nil || ofSystem {
		return err
	}
	return fmt.Errorf("%w %s", err, flagsAreKeys)
}

// release forgets the whole graphs that can be read again.
func (l *loader) release() {
	for r := range l.wholes {
		if !l.piped[r.Path] {
			delete(l.wholes, r)
		}
	}
}

// reload returns a graph that Prepare has seen, and holds no other.
func (l *loader) reload(ctx context.Context, index int, info store.Graph) (*csr.Graph, error) {
	defer l.release()
	if l.current != nil && l.latest == index {
		return l.current, nil
	}
	g, err := l.load(ctx, index, func(string) {})
	if err == nil && g.Checksum() != info.Checksum {
		l.current = nil
		return nil, fmt.Errorf("%s has changed since the sweep started", info.Name)
	}
	return g, err
}

const flagsAreKeys = `(in a spec, a flag of the reader is a key of its graph, ` +
	`as in { path = "g.csv", columns = [2, 3], text_ids = true })`

// readerWarnings are for the manifest's notes. A file may be read several times, but each warning is kept once.
type readerWarnings []string

func (w *readerWarnings) add(warnings []string) {
	for _, warning := range warnings {
		remark := warning + " " + flagsAreKeys
		if !slices.Contains(*w, remark) {
			*w = append(*w, remark)
		}
	}
}
