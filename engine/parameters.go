package engine

import (
	"cmp"
	"math"

	"github.com/grouprr/grouprr/engine/internal/grouprr/download"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// Parameters is the communication settings that a Config resolves to. Those that do not apply are zero.
type Parameters struct {
	GroupSize  int     `json:"group_size,omitempty"`  // s
	Groups     int     `json:"groups,omitempty"`      // m
	Prime      int     `json:"prime,omitempty"`       // p
	ServerRate float64 `json:"server_rate,omitempty"` // μc
	ARRRate    float64 `json:"arr_rate,omitempty"`    // μ
}

// leastRate is the smallest server rate that the simulation's coins resolve.
const leastRate = float64(mech.Finest) / mech.Unit

// resolveGRR follows the paper: groups cut the download by s², and the server's sampling by s again.
func resolveGRR(c Config, d downloadEntry) Parameters {
	if c.Reduction == 0 && d.coin {
		return Parameters{GroupSize: c.GroupSize, ServerRate: cmp.Or(c.ServerRate, 1/float64(c.GroupSize))}
	}
	if c.Reduction == 0 {
		return Parameters{GroupSize: c.GroupSize}
	}
	if !d.coin {
		return Parameters{GroupSize: leastRoot(c.Reduction, 2)}
	}
	size := leastRoot(c.Reduction, 3)
	return Parameters{GroupSize: size, ServerRate: min(1, float64(size*size)/c.Reduction)}
}

// leastRoot returns the smallest s with s^power ≥ value.
func leastRoot(value, power float64) int {
	root := max(1, int(math.Pow(value, 1/power))-1)
	for math.Pow(float64(root), power) < value {
		root++
	}
	return root
}

// resolveARR spreads the reduction over the bits that a hit needs.
func resolveARR(c Config, d downloadEntry) Parameters {
	if c.Reduction == 0 {
		return Parameters{ARRRate: c.ARRRate}
	}
	bits := 1 + download.Gate{Upper: d.upper, Lower: d.lower}.OwnBits()
	return Parameters{ARRRate: mech.MaxRate(c.budget(1)) / math.Pow(c.Reduction, 1/float64(bits))}
}

// newProtocol assembles the algorithm of a valid Config for a number of users.
func newProtocol(c Config, users int, p Parameters) (*fast.Protocol, error) {
	mechanism, err := c.Algorithm.mechanismEntry().build(users, p, c.budget(1))
	if err != nil {
		return nil, parameterError("%s: %v", c.Algorithm, err)
	}
	d := c.Algorithm.downloadEntry()
	gate := download.Gate{Upper: d.upper, Lower: d.lower}
	if d.coin && p.ServerRate < 1 {
		gate.Coin = uint32(max(1, min(mech.Unit-1, math.Round(p.ServerRate*mech.Unit))))
	}
	return &fast.Protocol{
		Release: c.Algorithm.releaseEntry().release,
		Setting: release.Setting{
			Mechanism: mechanism, Gate: gate, Weight: mechanism.Weight() / gate.Rate(&mechanism),
			DegreeBudget: c.budget(0), RowBudget: c.budget(1), CountBudget: c.budget(2), FourCycles: c.Subgraph == FourCycle,
		},
	}, nil
}
