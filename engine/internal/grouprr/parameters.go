package grouprr

import (
	"errors"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/engine/internal/grouprr/download"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
	"github.com/grouprr/grouprr/engine/protocol"
)

// The names of the family's parameters.
const (
	GroupSize  = "group_size"
	ServerRate = "server_rate"
	ARRRate    = "arr_rate"
)

var (
	groupSize = protocol.Parameter{
		Name: GroupSize, Symbol: "s", Usage: "GroupRR's group size s, instead of a reduction", Least: 1, Most: math.MaxInt32, Whole: true, Sizes: true,
	}
	serverRate = protocol.Parameter{
		Name: ServerRate, Symbol: "μc", Usage: "with a group size: the server's sampling rate μc (default 1/s)", Least: leastRate, Most: 1,
	}
	arrRate = protocol.Parameter{Name: ARRRate, Symbol: "μ", Usage: "ARR's rate μ, instead of a reduction", Sizes: true}
)

// leastRate is the smallest server rate that the simulation's coins resolve.
const leastRate = float64(mech.Finest) / mech.Unit

// leastBudget keeps a noisy degree within 32 bits, and the noise on a count finite.
const leastBudget = 1e-6

// rates is the parameters: s, μc and μ. Those that do not apply are zero.
type rates struct {
	groupSize   int
	server, arr float64
}

func ratesOf(v protocol.Values) rates {
	return rates{int(v.Get(GroupSize)), v.Get(ServerRate), v.Get(ARRRate)}
}

func (r rates) values() (v protocol.Values) {
	for name, value := range map[string]float64{GroupSize: float64(r.groupSize), ServerRate: r.server, ARRRate: r.arr} {
		if value != 0 {
			v = v.With(name, value)
		}
	}
	return v
}

// budget returns ε0, ε1 or ε2.
func budget(s protocol.Setting, step int) float64 { return s.Epsilon * s.Split[step] }

func (a algorithm) check(s *protocol.Setting) error {
	needed := [3]bool{a.needsDegrees(), true, a.release.guarantee != protocol.NotPrivate}
	for step, name := range [3]string{"degree", "row", "count"} {
		if needed[step] && budget(*s, step) < leastBudget {
			return fmt.Errorf("epsilon %v with split %v,%v,%v leaves %.3g for the %s; %s needs at least %g there",
				s.Epsilon, s.Split[0], s.Split[1], s.Split[2], budget(*s, step), name, a, leastBudget)
		}
	}
	_, hasARR := s.Values.Lookup(ARRRate)
	switch r, most := ratesOf(s.Values), mech.MaxRate(budget(*s, 1)); {
	case r.server != 0 && r.groupSize == 0:
		return errors.New("server rate needs a group size beside it")
	case r.server != 0 && !a.download.coin:
		return fmt.Errorf("server rate does not apply to %s: only the css download has one", a)
	case hasARR && !(r.arr > 0 && r.arr <= most):
		return fmt.Errorf("arr rate is %v; with a row budget of %g it must be above 0 and at most %.6f", r.arr, budget(*s, 1), math.Floor(most*1e6)/1e6)
	case r.groupSize != 0 && r.server == 0 && a.download.coin:
		s.Values = s.Values.With(ServerRate, 1/float64(r.groupSize))
	}
	return nil
}

// reduceGRR follows the paper: groups cut the download by s², and the server's sampling by s again.
func reduceGRR(s protocol.Setting, d downloadEntry) rates {
	if !d.coin {
		return rates{groupSize: leastRoot(s.Reduction, 2)}
	}
	size := leastRoot(s.Reduction, 3)
	return rates{groupSize: size, server: min(1, float64(size*size)/s.Reduction)}
}

// leastRoot returns the smallest s with s^power ≥ value.
func leastRoot(value, power float64) int {
	root := max(1, int(math.Pow(value, 1/power))-1)
	for math.Pow(float64(root), power) < value {
		root++
	}
	return root
}

// reduceARR spreads the reduction over the bits that a hit needs.
func reduceARR(s protocol.Setting, d downloadEntry) rates {
	bits := 1 + download.Gate{Upper: d.upper, Lower: d.lower}.OwnBits()
	return rates{arr: mech.MaxRate(budget(s, 1)) / math.Pow(s.Reduction, 1/float64(bits))}
}

// scheme assembles the algorithm for a checked setting.
func (a algorithm) scheme(s protocol.Setting, r rates) (*scheme.Scheme, error) {
	mechanism, err := a.mechanism.build(s.Nodes, r, budget(s, 1))
	switch d := a.download; {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", a, err)
	case d.coin && !mechanism.Grouped():
		return nil, fmt.Errorf("%s cannot work: the server's coin is tossed for groups, and this mechanism has none", a)
	case (d.upper || d.lower) && mechanism.Grouped():
		return nil, fmt.Errorf("%s cannot work: the download reads the user's own bit for a node, and this mechanism has bits only for groups", a)
	}
	gate := download.Gate{Upper: a.download.upper, Lower: a.download.lower}
	if a.download.coin && r.server < 1 {
		gate.Coin = uint32(max(1, min(mech.Unit-1, math.Round(r.server*mech.Unit))))
	}
	return &scheme.Scheme{
		Release: a.release.Release,
		Setting: release.Setting{
			Mechanism: mechanism, Gate: gate, Weight: mechanism.Weight() / gate.Rate(&mechanism),
			DegreeBudget: budget(s, 0), RowBudget: budget(s, 1), CountBudget: budget(s, 2), FourCycles: s.Subgraph == protocol.FourCycle,
		},
	}, nil
}
