package sketch

import (
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// The names of the parameters. They say "cell" for a bucket, and scripts rely on them.
const (
	bucketRate  = "cell_rate"
	bucketCount = "cells"
	families    = "families"
	bucketStep  = "cell_step"
)

// The defaults, and the limits.
const (
	defaultRate, mostRate       = 0.125, 64
	defaultBuckets, mostBuckets = 16, 4096
	defaultFamilies, mostStep   = 16, 1 << 16
)

// A default depends on the subgraph, so check sets it.
var parameters = []protocol.Parameter{
	{
		Name: bucketRate, Symbol: "λ", Most: mostRate, Sizes: true,
		Usage: "a row's buckets for each neighbour, for triangles (default 0.125)",
	},
	{
		Name: bucketCount, Symbol: "m", Least: 1, Most: mostBuckets, Whole: true, Sizes: true,
		Usage: "buckets in a row, for 4-cycles (default 16; with teams 32)",
	},
	{
		Name: families, Symbol: "F", Least: 1, Most: 1 << 16, Whole: true,
		Usage: "families of users, for 4-cycles (default 16; with teams 4 in each)",
	},
	{
		Name: bucketStep, Symbol: "q", Least: 1, Most: mostStep, Whole: true, Sizes: true,
		Usage: "the server rounds a row's buckets to multiples of this (default 1)",
	},
}

// Protocols returns sketch-none and sketch-cap.
func Protocols() []*protocol.Protocol {
	return []*protocol.Protocol{
		release{}.protocol("sketch-none", protocol.NotPrivate),
		release{capped: true}.protocol("sketch-cap", protocol.Proven),
	}
}

func (r release) protocol(name string, guarantee protocol.Guarantee) *protocol.Protocol {
	return &protocol.Protocol{
		Name: name, Source: "grouprr", Guarantee: guarantee, Unbiased: !r.capped, Parameters: parameters,
		Subgraphs: []protocol.Subgraph{protocol.Triangle, protocol.FourCycle},
		Spends: func(s protocol.Setting) protocol.Spending {
			if s.Subgraph == protocol.FourCycle {
				return protocol.AllNeighbors(s)
			}
			return protocol.LowNeighbors(s)
		},
		Split: func(protocol.Setting) protocol.Split { return protocol.Split{0.1, 0.45, 0.45} },
		Check: func(s *protocol.Setting) error { return r.check(name, s) },
		Plan:  func(s protocol.Setting) (protocol.Plan, error) { return r.design(s), nil },
		Fit:   func(s protocol.Setting, g *csr.Graph) (protocol.Values, error) { return r.design(s).fit(name, g) },
	}
}

// leastBudgets keep a noisy degree and a bucket within 32 bits, and a row's sum of inner products within 64.
var leastBudgets = [3]float64{1e-6, 1e-4, 1e-6}

// check also gives the subgraph's parameters their defaults.
func (r release) check(name string, s *protocol.Setting) error {
	for step, part := range [3]string{"degree", "row", "count"} {
		if budget := s.Epsilon * s.Split[step]; budget < leastBudgets[step] && (r.capped || step < 2) {
			return fmt.Errorf("epsilon %v with split %v,%v,%v leaves %.3g for the %s; %s needs at least %g there",
				s.Epsilon, s.Split[0], s.Split[1], s.Split[2], budget, part, name, leastBudgets[step])
		}
	}
	defaults := map[string]float64{bucketRate: defaultRate, bucketStep: 1}
	if s.Subgraph == protocol.FourCycle {
		defaults = map[string]float64{bucketCount: defaultBuckets, families: defaultFamilies, bucketStep: 1}
	}
	return setDefaults(name, s, defaults)
}

// setDefaults refuses a value for any parameter that has no default, since it is one of the other subgraph's.
func setDefaults(name string, s *protocol.Setting, defaults map[string]float64) error {
	for _, p := range parameters {
		value, applies := defaults[p.Name]
		switch _, given := s.Values.Lookup(p.Name); {
		case given && !applies:
			return fmt.Errorf(
				"%s does not apply to %ss: %s takes a cell rate for triangles, and cells and families for 4-cycles",
				strings.ReplaceAll(p.Name, "_", " "), s.Subgraph, name)
		case applies && !given:
			s.Values = s.Values.With(p.Name, value)
		}
	}
	return nil
}

// design returns the design of the sketch.
func (r release) design(s protocol.Setting) *design {
	all := everyone{fourCycles: s.Subgraph == protocol.FourCycle}
	return r.newDesign(s, all, s.Epsilon*s.Split[0], s.Epsilon*s.Split[1], s.Epsilon*s.Split[2])
}

func (r release) newDesign(s protocol.Setting, who roster, degreeBudget, rowBudget, countBudget float64) *design {
	return &design{
		Setting: s, release: r, fourCycles: s.Subgraph == protocol.FourCycle, roster: who, traits: who.traits(),
		rate: s.Values.Get(bucketRate), step: int32(s.Values.Get(bucketStep)),
		buckets: int(s.Values.Get(bucketCount)), families: int(s.Values.Get(families)),
		last:         new(lastProfile),
		degreeBudget: degreeBudget, rowBudget: rowBudget, countBudget: countBudget,
		degreeNoise: keyed.NewGeometric(degreeBudget).Tabulated(), bucketNoise: keyed.NewGeometric(rowBudget).Tabulated(),
	}
}
