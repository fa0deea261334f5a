package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// expansion is a spec's cells, before any graph is known.
type expansion struct {
	recipes []recipe
	jobs    []Job

	places  map[recipe]int
	seen    map[Cell]bool
	ignored map[string][]string // by axis, the algorithms to which it does not apply
}

// point is one value from each axis but the algorithms. A zero stands for an axis that the spec leaves out.
type point struct {
	recipe
	config  engine.Config
	maxWork float64
	kernel  string
}

// cross returns a copy of every point for each value, or the points as they are if there are no values.
func cross[S ~[]T, T any](points []point, values S, set func(*point, T)) (crossed []point) {
	if len(values) == 0 {
		return points
	}
	for _, p := range points {
		for _, value := range values {
			set(&p, value)
			crossed = append(crossed, p)
		}
	}
	return crossed
}

// points returns the product of the axes for one graph. A trial in a folder of version 1 names its cell only by
// its index, so the order of the axes is fixed.
func (s Spec) points(g Graph) []point {
	own := g.over(s.Scale)
	points := []point{{
		recipe: recipe{Path: g.Path, Name: g.Name, Reading: g.Reading}, config: engine.Config{NoWire: !s.Wire}, maxWork: cmp.Or(g.MaxTrialWork, s.MaxTrialWork),
	}}
	points = cross(points, own.Nodes, func(p *point, nodes int) { p.Nodes = nodes })
	points = cross(points, s.Order, func(p *point, order source.Order) { p.Order = order })
	points = cross(points, s.Seed, func(p *point, seed uint64) {
		if p.config.Seed = seed; p.Nodes != 0 || p.Order == source.AtRandom {
			p.Seed = seed
		}
	})
	points = cross(points, s.Subgraph, func(p *point, subgraph engine.Subgraph) { p.config.Subgraph = subgraph })
	points = cross(points, s.Protect, func(p *point, protect protocol.Protect) { p.config.Protect = protect })
	points = cross(points, s.Epsilon, func(p *point, epsilon float64) { p.config.Epsilon = epsilon })
	points = cross(points, s.Split, func(p *point, split engine.Split) { p.config.Split = split })
	points = cross(points, s.Codec, func(p *point, codec bitset.Codec) { p.config.Codec = codec })
	points = cross(points, own.Reduction, func(p *point, reduction float64) { p.config.Reduction = reduction })
	points = cross(points, own.DownloadBudget, func(p *point, budget Size) { p.config.DownloadBudget = float64(budget) })
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		points = cross(points, s.Parameters[name], func(p *point, value float64) { p.config.Values = p.config.Values.With(name, value) })
	}
	points = cross(points, s.Rows, func(p *point, rows engine.RowMode) { p.config.Rows = rows })
	points = cross(points, s.Kernel, func(p *point, kernel string) { p.kernel = strings.TrimPrefix(kernel, "auto") })
	return cross(points, own.Workers, func(p *point, workers int) { p.config.Workers = workers })
}

// expand checks the spec and lists its cells. Points that differ only in what does not apply to an algorithm
// give it one cell.
func (s Spec) expand() (*expansion, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	fields := map[engine.Subgraph]field{}
	for _, subgraph := range s.Subgraph {
		f, err := s.fieldFor(subgraph)
		if err != nil {
			return nil, err
		} else if len(f.names) == 0 {
			return nil, fmt.Errorf("the algorithms cannot count %ss; add one that can, such as %s", subgraph, engine.DefaultAlgorithm(subgraph))
		}
		fields[subgraph] = f
	}
	for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
		if !slices.ContainsFunc(s.Subgraph, func(subgraph engine.Subgraph) bool { return fields[subgraph].takes[name] }) {
			return nil, fmt.Errorf("%s does not apply to any of the algorithms", name)
		}
	}
	e := &expansion{places: map[recipe]int{}, seen: map[Cell]bool{}, ignored: map[string][]string{}}
	for _, g := range s.Graphs {
		for _, p := range s.points(g) {
			if err := e.addPoint(s, p, fields[p.config.Subgraph]); err != nil {
				return nil, err
			}
		}
	}
	return e, nil
}

func (e *expansion) addPoint(s Spec, p point, f field) (err error) {
	if _, placed := e.places[p.recipe]; !placed {
		e.places[p.recipe], e.recipes = len(e.recipes), append(e.recipes, p.recipe)
	}
	shared := p.config
	for name := range shared.Values.All() {
		if !f.takes[name] {
			shared.Values = shared.Values.Without(name)
		}
	}
	var configs []engine.Config
	if len(f.protocols) > 0 {
		if configs, err = engine.Share(shared, f.protocols); err != nil {
			return err
		}
	}
	for _, name := range f.names {
		job := Job{Cell: Cell{Graph: e.places[p.recipe], Sampled: p.Nodes != 0, Order: p.Order, Trials: s.Trials}, program: s.program(name), maxWork: p.maxWork}
		if job.program != nil {
			job.Setting, err = programSetting(*job.program, p.config)
		} else {
			job.config = configs[0]
			job.Setting, err = protocolSetting(f.protocols[len(f.protocols)-len(configs)], job.config)
			job.Kernel, configs = p.kernel, configs[1:]
		}
		if err != nil {
			return err
		}
		job.Warmup, job.Exact = s.Warmup, s.Exact
		if e.noteIgnored(s, p.config, job); !e.seen[job.Cell] {
			e.seen[job.Cell] = true
			job.Index, job.Label = len(e.jobs), s.label(p.recipe, job.Setting)
			e.jobs = append(e.jobs, job)
		}
	}
	return nil
}

func protocolSetting(p *protocol.Protocol, c engine.Config) (Setting, error) {
	c, err := c.Resolve()
	values := c.Given()
	for _, parameter := range p.Parameters {
		chosen := parameter.Sizes && (c.Reduction != 0 || c.DownloadBudget != 0)
		if _, given := values.Lookup(parameter.Name); !given && !chosen && parameter.Default != 0 {
			values = values.With(parameter.Name, parameter.Default)
		}
	}
	return Setting{
		Subgraph: c.Subgraph, Algorithm: c.Algorithm, Epsilon: c.Epsilon, Protect: c.Protect, Split: c.Split, Reduction: c.Reduction,
		DownloadBudget: Size(c.DownloadBudget), Values: values, Codec: c.Codec, Seed: c.Seed, Workers: c.Workers, Rows: c.Rows, Wire: !c.NoWire,
	}, err
}

// anyProgram lets the engine check a program's options, and fill in their defaults, as it does a protocol's.
var anyProgram = &protocol.Protocol{
	Name: "a-program", Subgraphs: []protocol.Subgraph{protocol.Triangle, protocol.FourCycle}, Spends: protocol.LowNeighbors,
	Plan:   func(protocol.Setting) (protocol.Plan, error) { return nil, errors.New("a program has no plan") },
	Reduce: func(protocol.Setting) protocol.Values { return protocol.Values{} },
}

// programSetting holds only what a request carries. Prepare adds the program's checksum.
func programSetting(p program.Program, c engine.Config) (Setting, error) {
	c.Protocol, c.Values = anyProgram, protocol.Values{}
	resolved, err := c.Resolve()
	s := Setting{Subgraph: resolved.Subgraph, Algorithm: engine.Named(p.Name), Epsilon: c.Epsilon, Protect: resolved.Protect, Seed: c.Seed}
	if !p.FixedSize && c.DownloadBudget != 0 {
		s.DownloadBudget = Size(c.DownloadBudget)
	} else if !p.FixedSize {
		s.Reduction = resolved.Reduction
	}
	return s, err
}

// noteIgnored collects the axes that a job has dropped: the reduction and the budget always, and the others where
// they have several values.
func (e *expansion) noteIgnored(s Spec, asked engine.Config, job Job) {
	who := job.Algorithm.String()
	note := func(axis string, ignored bool) {
		if ignored && !slices.Contains(e.ignored[axis], who) {
			e.ignored[axis] = append(e.ignored[axis], who)
		}
	}
	note("reduction", asked.Reduction != 0 && job.Reduction == 0)
	note("download_budget", asked.DownloadBudget != 0 && job.DownloadBudget == 0)
	note("split", len(s.Split) > 1 && job.Split == engine.Split{})
	note("codec", len(s.Codec) > 1 && job.program != nil)
	note("rows", len(s.Rows) > 1 && job.program != nil)
	note("kernel", len(s.Kernel) > 1 && job.program != nil)
	note("workers", asked.Workers != job.Workers)
	for name, values := range s.Parameters {
		who = job.Algorithm.String()
		if p, err := s.catalog.Find(who); err == nil && lists(p, name) {
			who += " for " + string(job.Subgraph) + "s"
		}
		_, taken := job.Values.Lookup(name)
		note(name, len(values) > 1 && !taken)
	}
}

// remarks says which algorithms run once along which axes.
func (e *expansion) remarks() (remarks []string) {
	for _, axis := range slices.Sorted(maps.Keys(e.ignored)) {
		names, who := e.ignored[axis], "it runs"
		if len(names) > 1 {
			who = "each runs"
		}
		const ownSize = "once, at its own size"
		how := cmp.Or(map[string]string{"reduction": ownSize, "download_budget": ownSize}[axis], "once, not once for each value")
		remarks = append(remarks, fmt.Sprintf("%s does not apply to %s, so %s %s", axis, output.List(names, len(names)), who, how))
	}
	return remarks
}
