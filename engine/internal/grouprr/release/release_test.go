package release

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/engine/internal/grouprr/download"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// world is an arbitrary round 1 on a few nodes: any hits, and any offsets, negative ones too.
type world struct {
	Setting
	hit     [][]bool
	offsets []float64
	limit   Limit
}

func drawWorld(t *rapid.T, nodes int) *world {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	w := &world{Setting: Setting{Weight: rapid.Float64Range(1, 8).Draw(t, "weight"), CountBudget: 1}}
	centre, spread, density := rapid.Float64Range(-4, 10).Draw(t, "σ"), rapid.Float64Range(0, 4).Draw(t, "spread"), random.Float64()
	for k := range nodes {
		w.offsets, w.hit = append(w.offsets, centre+spread*random.NormFloat64()), append(w.hit, make([]bool, k))
		for j := range k {
			w.hit[k][j] = random.Float64() < density
		}
	}
	w.limit = Limit{rapid.IntRange(0, nodes).Draw(t, "D"), float64(rapid.IntRange(0, nodes).Draw(t, "κ"))}
	return w
}

// member is a user of the world whose neighbours are a set of its nodes.
type member struct {
	*world
	User
	nodes []int
}

func (w *world) member(set int) *member {
	m := &member{world: w, User: User{Index: len(w.offsets), Limit: w.limit, MinOffset: math.Inf(1), MaxOffset: math.Inf(-1)}}
	for node, offset := range w.offsets {
		if m.MinOffset, m.MaxOffset = min(m.MinOffset, offset), max(m.MaxOffset, offset); set>>node&1 == 1 {
			m.nodes, m.Offsets = append(m.nodes, node), append(m.Offsets, offset)
		}
	}
	return m
}

func (m *member) isHit(j, k int) bool { return m.hit[m.nodes[k]][m.nodes[j]] }

// Rows gives a single row and three rows in turn, the latter column by column.
func (m *member) Rows(from, limit int) (lower, upper []uint32, end int) {
	end = from + 1
	if from%4 == 2 {
		end = min(limit, from+3)
	}
	for j := range end {
		for k := max(from, j+1); k < end; k++ {
			if m.isHit(j, k) {
				lower, upper = append(lower, uint32(j)), append(upper, uint32(k))
			}
		}
	}
	if end == from+1 {
		upper = nil
	}
	return lower, upper, end
}

func (m *member) count(r Release) (count, clipped float64) {
	return r.Count(&m.Setting, &m.User, m, make([]uint32, len(m.nodes)))
}

func TestCountEqualsPlain(t *testing.T) {
	for name, r := range map[string]Release{"none": None{}, "grr clip": GRRClip{}, "arr clip": ARRClip{}, "cap": Cap{}} {
		clippings := 0
		rapid.Check(t, func(t *rapid.T) {
			w := drawWorld(t, 12)
			if r != (Cap{}) {
				w.limit.Bound *= 0.7
			}
			for set := 1<<12 - 1; set > 0; set -= 397 {
				m := w.member(set)
				count, clipped := m.count(r)
				if math.Abs(count-m.Sum(&w.Setting, m.isHit, len(m.nodes))) > 1e-9 || math.Abs(clipped-r.Plain(&w.Setting, &m.User, m.isHit)) > 1e-9 {
					t.Fatalf("%s, set %b: counted %v and clipped to %v, unlike the plain form", name, set, count, clipped)
				}
				if math.Abs(count-clipped) > 1e-9 {
					clippings++
				}
			}
		})
		if r != (None{}) && clippings < 50 {
			t.Errorf("%s clipped in only %d cases, too few to test it", name, clippings)
		}
	}
}

func TestOneNeighbourNeverChangesTheCapByMoreThanItsSensitivity(t *testing.T) {
	const nodes = 9
	var closest float64
	var beyondKeep, negative int
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t, nodes)
		var clipped [1 << nodes]float64
		for set := range clipped {
			_, clipped[set] = w.member(set).count(Cap{})
		}
		whole := w.member(1<<nodes - 1)
		sensitivity := Cap{}.Scale(&w.Setting, &whole.User) * w.CountBudget
		for set := range clipped {
			for node := range nodes {
				change := math.Abs(clipped[set|1<<node] - clipped[set])
				if change > sensitivity+1e-9 {
					t.Fatalf("adding %d to %b changes the count by %v, but Δ is %v", node, set, change, sensitivity)
				}
				if change > 0 {
					closest = max(closest, change/sensitivity)
				}
				if change > 0 && bits.OnesCount(uint(set)) >= w.limit.Keep {
					beyondKeep++
				}
				if change > 0 && whole.MinOffset < 0 {
					negative++
				}
			}
		}
	})
	if closest < 0.999 || beyondKeep == 0 || negative == 0 {
		t.Fatalf("the cases are too weak: nearest ratio %v, %d beyond D, %d with a negative σ", closest, beyondKeep, negative)
	}
}

func TestSmoothScaleIsTheLargestTermOverAllDistances(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := &Setting{CountBudget: rapid.Float64Range(0.01, 30).Draw(t, "ε2")}
		size := rapid.Float64Range(0, 500)
		u := &User{Influence: Influence{-size.Draw(t, "low"), size.Draw(t, "high"), size.Draw(t, "M")}}
		beta, want := s.CountBudget/6, 0.0
		for k := 0.0; k < 1/beta+5; k++ {
			want = max(want, math.Exp(-beta*k)*(max(-u.Influence.Low, u.Influence.High)+k*u.Influence.Step))
		}
		if got := (Smooth{}).Scale(s, u) * beta; math.Abs(got-want) > 1e-9*want+1e-300 {
			t.Fatalf("S is %v, want %v", got, want)
		}
	})
}

func TestARRThresholdIsTheFirstMultipleWithASmallTail(t *testing.T) {
	for g, gate := range []download.Gate{{}, {Upper: true}, {Upper: true, Lower: true}} {
		for _, mu := range []float64{0.6, 0.125, 1.0 / 64} {
			s := &Setting{Mechanism: testenv.Must(mech.ARR(100, mu, 0.45)), Gate: gate}
			for _, d := range []float64{1, 20, 150, 3000} {
				unit, want := math.Pow(mu, float64(g+1)), d
				for share := unit; share < 1; share += unit {
					tail := math.Exp(-d * divergence(share, unit))
					if gate.Lower {
						tail = mu * math.Exp(-d*divergence(max(share, mu*mu), mu*mu))
					}
					if tail <= 1e-6 {
						want = share * d
						break
					}
				}
				if got := arrThreshold(s, d); math.Abs(got/want-1) > 1e-6 {
					t.Errorf("g=%d μ=%v d=%v: κ is %v, want %v", g+1, mu, d, got, want)
				}
			}
		}
	}
}

func TestExcessOfABinomial(t *testing.T) {
	const n, p = 40, 0.1
	model := &excessModel{rungs: []int{0, 1, 2, 5, 9}}
	for rung, got := range model.addExcess(nil, 1, n*p, n*p*(1-p), new([]float64)) {
		want, chance := 0.0, math.Pow(1-p, n)
		for x := 0.0; x <= n; x++ {
			want, chance = want+chance*max(0, x-float64(model.rungs[rung])), chance*(n-x)/(x+1)*p/(1-p)
		}
		if math.Abs(got-want) > 1e-5 {
			t.Errorf("κ=%d: excess %v, want %v", model.rungs[rung], got, want)
		}
	}
}

func TestCapPlanKeepsItsBiasSmallAndItsLimitsValid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(50, 3000).Draw(t, "users")
		epsilon := rapid.SampledFrom([]float64{0.05, 1, 30}).Draw(t, "ε")
		m := testenv.Must(mech.GRR(n, rapid.IntRange(1, 20).Draw(t, "s"), 0.45*epsilon))
		s := &Setting{Mechanism: m, Weight: m.Weight(), DegreeBudget: 0.1 * epsilon, CountBudget: 0.45 * epsilon}
		keys, degrees := mech.NewKeys(1, 0), make([]int32, n)
		for i := range degrees {
			degrees[i] = keys.NoisyDegree(i, i*(i%7)/20, s.DegreeBudget)
		}
		plan := planCaps(s, degrees, 1)
		if !(plan.bias <= planner.BiasShare*math.Sqrt(plan.variance)) {
			t.Fatalf("predicted bias %v beside noise of %v", plan.bias, math.Sqrt(plan.variance))
		}
		for i, degree := range degrees {
			if limit := plan.limit(i, degree); limit.Keep < 0 || limit.Keep > i || limit.Bound < 0 || limit.Bound != math.Floor(limit.Bound) {
				t.Fatalf("user %d has the limit %+v", i, limit)
			}
		}
	})
}
