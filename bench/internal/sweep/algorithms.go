package sweep

import (
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// allPrivate stands among a spec's algorithms for every private one of the catalog that counts one of its subgraphs.
const allPrivate = "all-private"

func (s Spec) program(name string) *program.Program {
	if at := slices.IndexFunc(s.Programs, func(p program.Program) bool { return p.Name == name }); at >= 0 {
		return &s.Programs[at]
	}
	return nil
}

func (s Spec) canCount(p *protocol.Protocol) bool {
	return slices.ContainsFunc(s.Subgraph, func(subgraph engine.Subgraph) bool { return subgraph.CountedBy(p) })
}

// nameAlgorithms gives each algorithm its proper name. A spec that lists none runs its programs, if it has any.
func (s *Spec) nameAlgorithms() error {
	listed := s.Algorithms
	for at, p := range s.Programs {
		if _, err := s.catalog.Find(p.Name); err == nil || p.Name == allPrivate || s.program(p.Name) != &s.Programs[at] {
			return fmt.Errorf("a program cannot be called %s: that name is taken", p.Name)
		}
		if s.Algorithms == nil {
			listed = append(listed, p.Name)
		}
	}
	s.Algorithms = nil
	for _, name := range listed {
		if p, err := s.catalog.Find(name); err == nil {
			name = p.Name
		} else if s.program(name) == nil && name != allPrivate {
			return fmt.Errorf("algorithms: %w; any other needs a [[program]] of its name", err)
		}
		if slices.Contains(s.Algorithms, name) {
			return fmt.Errorf("algorithms: %s is listed twice", name)
		}
		s.Algorithms = append(s.Algorithms, name)
	}
	if at := slices.Index(s.Algorithms, allPrivate); at >= 0 {
		var others []string
		for _, p := range s.catalog.All() {
			if p.Guarantee != protocol.NotPrivate && s.canCount(p) && !slices.Contains(s.Algorithms, p.Name) {
				others = append(others, p.Name)
			}
		}
		s.Algorithms = slices.Replace(s.Algorithms, at, at+1, others...)
	}
	return nil
}

// field is the algorithms that count one subgraph.
type field struct {
	names     []string             // in the spec's order
	protocols []*protocol.Protocol // of those that are no programs
	takes     map[string]bool      // those of the spec's parameters that apply to one of them
}

// fieldFor leaves out an algorithm that counts only the spec's other subgraph. One that counts none of them stays,
// for the engine to refuse.
func (s Spec) fieldFor(subgraph engine.Subgraph) (f field, err error) {
	f.takes = map[string]bool{}
	names := s.Algorithms
	if len(names) == 0 {
		names = []string{engine.DefaultAlgorithm(subgraph).String()}
	}
	for _, name := range names {
		if s.program(name) == nil {
			p, err := s.catalog.Find(name)
			if err != nil {
				return f, err
			}
			if s.canCount(p) && !subgraph.CountedBy(p) {
				continue
			}
			f.protocols = append(f.protocols, p)
			for parameter := range s.Parameters {
				f.takes[parameter] = f.takes[parameter] || s.takes(p, parameter, subgraph)
			}
		}
		f.names = append(f.names, name)
	}
	return f, nil
}

// takes reports whether a parameter applies to the protocol when it counts the subgraph. It does not if the protocol
// refuses it there and accepts it for the spec's other subgraph.
func (s Spec) takes(p *protocol.Protocol, name string, subgraph engine.Subgraph) bool {
	accepts := func(subgraph engine.Subgraph) bool {
		return engine.Config{Protocol: p, Subgraph: subgraph, Epsilon: 1, Values: protocol.Values{}.With(name, s.Parameters[name][0])}.Validate() == nil
	}
	return lists(p, name) && (accepts(subgraph) || !slices.ContainsFunc(s.Subgraph, accepts))
}

func lists(p *protocol.Protocol, name string) bool {
	return slices.ContainsFunc(p.Parameters, func(parameter protocol.Parameter) bool { return parameter.Name == name })
}
