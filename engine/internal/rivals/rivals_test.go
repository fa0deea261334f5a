package rivals_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/rivals"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func config(name string) engine.Config {
	return engine.Config{Algorithm: engine.Named(name), Epsilon: 1, Seed: 1, Workers: 2}
}

// eachRival runs a subtest for every protocol and subgraph.
func eachRival(t *testing.T, test func(*testing.T, engine.Config)) {
	for _, p := range rivals.Protocols() {
		for _, subgraph := range p.Subgraphs {
			c := config(p.Name)
			c.Subgraph = engine.Subgraph(subgraph)
			t.Run(p.Name+"/"+string(subgraph), func(t *testing.T) { test(t, c) })
		}
	}
}

func social(t *testing.T, nodes int, edges int64) *csr.Graph {
	return testenv.Must(csr.Generator{Model: csr.Social, Nodes: nodes, Edges: edges, Seed: 1}.Generate(t.Context()))
}

// cliques returns so many separate cliques of one size.
func cliques(count, size int) *csr.Graph {
	var edges []csr.Edge
	for u := range count * size {
		for v := u - u%size; v < u; v++ {
			edges = append(edges, csr.Edge{uint32(u), uint32(v)})
		}
	}
	return testenv.Must(csr.FromEdges(count*size, edges))
}

func run(t *testing.T, g *csr.Graph, c engine.Config) engine.Result {
	return testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(t.Context(), g, 0))
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7+1e-9*math.Abs(b) }

// bothForms returns the fast form's result, once it has checked it against the literal form.
func bothForms(t *testing.T, g *csr.Graph, c engine.Config) engine.Result {
	t.Helper()
	fast, literal := run(t, g, c), testenv.Must(testenv.Must(engine.NewPlan(g, c)).RunLiteral(t.Context(), g, 0))
	sameBytes := near(fast.UploadBytes, literal.UploadBytes) && near(fast.DownloadBytes, literal.DownloadBytes)
	if !near(fast.Estimate, literal.Estimate) || fast.Sampled || !sameBytes {
		t.Errorf("%d nodes, ε = %v, %v: the fast form gives %v and %+v, and the literal one %+v",
			g.Nodes(), c.Epsilon, c.Codec, fast.Estimate, fast.Wire, literal)
	}
	return fast
}

func TestTinyGraphsAndExtremeBudgets(t *testing.T) {
	triangle := []csr.Edge{{0, 1}, {1, 2}, {0, 2}}
	graphs := []*csr.Graph{social(t, 20, 80)}
	for _, size := range [][2]int{{1, 0}, {2, 0}, {2, 1}, {3, 2}, {3, 3}, {9, 0}} {
		graphs = append(graphs, testenv.Must(csr.FromEdges(size[0], triangle[:size[1]])))
	}
	eachRival(t, func(t *testing.T, c engine.Config) {
		for _, g := range graphs {
			for _, c.Epsilon = range []float64{1e-6, 1, 1e4, 1e300} {
				bothForms(t, g, c) // the engine fails a result that is not finite
			}
		}
		c.Epsilon = 1e-10
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), "raise epsilon") {
			t.Errorf("a budget too small to carry out gives %v", err)
		}
	})
}

func TestFormsAgreeUnderEveryCodecAndRowMode(t *testing.T) {
	g := social(t, 70, 600)
	eachRival(t, func(t *testing.T, c engine.Config) {
		uploads := map[float64]bool{}
		for x, codec := range bitset.Codecs() {
			c.Codec, c.Rows = codec, []engine.RowMode{engine.StoredRows, engine.LazyRows}[x%2]
			r := bothForms(t, g, c)
			uploads[r.UploadBytes] = true
			if r.Rows != "" && r.Rows != c.Rows {
				t.Errorf("%s rows were asked for, but they were %s", c.Rows, r.Rows)
			}
		}
		if len(uploads) < len(bitset.Codecs()) {
			t.Errorf("the codecs give only the uploads %v", uploads)
		}
	})
}

// In a clique every list is as long as any, so a noisy bound often falls below one.
func TestFormsAgreeWhereListsAreCut(t *testing.T) {
	for name, nodes := range map[string]int{
		"column-low": 16, "column-all": 16, "vertex-centric": 6, "edge-orient": 6, "two-round": 6,
	} {
		g, c, cuts := cliques(1, nodes), config(name), 0
		for c.Epsilon, c.Seed = 0.02, 1; c.Seed <= 300 && cuts < 3; c.Seed++ {
			if bothForms(t, g, c).ClipBias != 0 {
				cuts++
			}
		}
		if cuts == 0 {
			t.Errorf("%s never cut anything", name)
		}
	}
}

func TestProgressSumsToOneAndAContextEndsATrial(t *testing.T) {
	g := social(t, 2500, 20000)
	eachRival(t, func(t *testing.T, c engine.Config) {
		c.NoWire = true
		plan := testenv.Must(engine.NewPlan(g, c))
		for _, stopAt := range []float64{2, 0.1} {
			var lock sync.Mutex
			var done float64
			ctx, cancel := context.WithCancel(t.Context())
			_, err := plan.Run(engine.WithProgress(ctx, func(share float64) {
				lock.Lock()
				defer lock.Unlock()
				done += share
				if done > stopAt {
					cancel()
				}
			}), g, 0)
			cancel()
			finished, stopped := err == nil && near(done, 1), errors.Is(err, context.Canceled) && done <= 0.5
			if stopAt > 1 && !finished || stopAt < 1 && !stopped {
				t.Errorf("told to stop at %v, it did %v of the trial and returned %v", stopAt, done, err)
			}
		}
	})
}

func TestOnlyAStoredMatrixNeedsMemoryForEveryPair(t *testing.T) {
	g := testenv.Must(csr.FromEdges(400_000, []csr.Edge{{0, 1}}))
	eachRival(t, func(t *testing.T, c engine.Config) {
		c.MaxMemory = 2 << 30
		name := c.Algorithm.String()
		stores := name == "one-round" || name == "column-teams" && c.Subgraph == engine.FourCycle
		if err := testenv.Must(engine.NewPlan(g, c)).CheckMemory(g); (err != nil) != stores {
			t.Errorf("on %d nodes in 2 GB: %v", g.Nodes(), err)
		}
	})
}

func TestSpending(t *testing.T) {
	g := social(t, 60, 300)
	for name, edge := range map[string]float64{
		"one-round": 1, "wedge": 2, "column-low": 1, "column-all": 1.4, "column-teams": 1,
		"edge-orient": 1, "two-round": 1.1,
	} {
		if got := run(t, g, config(name)).Spending; got.List != 1 || !near(got.Edge, edge) {
			t.Errorf("%s spends %+v, want an edge epsilon of %v", name, got, edge)
		}
	}
	c := config("vertex-centric")
	c.Epsilon = 0.7
	for _, c.Protect = range []protocol.Protect{protocol.ProtectList, protocol.ProtectEdge} {
		got, most := run(t, g, c).Spending, testenv.Must(engine.NewPlan(g, c)).Spending()
		protected := map[protocol.Protect]float64{protocol.ProtectList: got.List, protocol.ProtectEdge: got.Edge}[c.Protect]
		tooMuch := got.List > most.List || got.Edge > most.Edge
		if protected != c.Epsilon || tooMuch || got.Edge < 1.1*got.List || got.Edge > 2*got.List {
			t.Errorf("protecting a %s with %v, vertex-centric spends %+v of at most %+v", c.Protect, c.Epsilon, got, most)
		}
	}
}

func TestColumnsFitADownloadBudget(t *testing.T) {
	g := social(t, 801, 4000) // a bit for each entry takes 50 bytes for the low ones, and 100 for all
	for _, test := range []struct {
		name         string
		budget, bits float64
	}{
		{"column-low", 70, 1}, {"column-low", 200, 3}, {"column-low", 1e9, 7},
		{"column-all", 200, 1}, {"column-all", 520, 5},
	} {
		c := config(test.name)
		c.DownloadBudget = test.budget
		bits, r := testenv.Must(engine.NewPlan(g, c)).Values().Get("bits"), run(t, g, c)
		if bits != test.bits || r.DownloadBytes > test.budget {
			t.Errorf("%+v: it takes %v bits and %v bytes", test, bits, r.DownloadBytes)
		}
	}
	c := config("column-all")
	c.DownloadBudget = 100
	if _, err := engine.NewPlan(g, c); err == nil || !strings.Contains(err.Error(), "from 114 B") {
		t.Errorf("a budget below one bit gives %v", err)
	}
}

func TestSplitsThatCannotBeSpentAreRefused(t *testing.T) {
	for _, test := range []struct {
		name  string
		split engine.Split
		want  string
	}{
		{"column-low", engine.Split{0.1, 0.45, 0.45}, "publishes none"},
		{"column-all", engine.Split{0, 1, 0}, "the count"},
		{"two-round", engine.Split{0, 0.5, 0.5}, "the degree"},
	} {
		c := config(test.name)
		c.Split = test.split
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v gives %v", test, err)
		}
	}
}

// Each round's message is cut short for one party in turn, which must say so.
func TestDamagedMessagesAreRefused(t *testing.T) {
	g := social(t, 12, 30)
	for _, p := range rivals.Protocols() {
		s := protocol.Setting{Nodes: g.Nodes(), Epsilon: 1, Values: protocol.Values{}.With("bits", 4).With("teams", 2)}
		if p.Split != nil {
			s.Split = p.Split(s)
		}
		plan, random := testenv.Must(p.Plan(s)), protocol.NewRandom(1)
		server, users, answers := plan.NewServer(0), make([]protocol.User, s.Nodes), make([][]byte, s.Nodes)
		for round, done := 0, false; !done; round++ {
			for i := range users {
				if round == 0 {
					users[i] = plan.NewUser(0, i, g.Neighbors(i))
				}
				message := testenv.Must(server.Ask(round, i, random))
				if len(message) > 0 {
					if _, err := users[i].Answer(round, message[1:], random); err == nil {
						t.Errorf("%s, round %d: user %d took a damaged message", p.Name, round, i)
					}
				}
				answers[i] = testenv.Must(users[i].Answer(round, message, random))
			}
			if _, err := server.Collect(round, make([][]byte, s.Nodes), random); err == nil {
				t.Errorf("%s, round %d: the server took empty answers", p.Name, round)
			}
			done = testenv.Must(server.Collect(round, answers, random))
		}
	}
}
