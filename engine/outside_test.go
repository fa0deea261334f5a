package engine_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/engine/protocoltest"
	"github.com/grouprr/grouprr/internal/testenv"
)

// degrees is a protocol of any number of rounds whose steps a test can replace. By default each user sends its low
// degree in the last round, so it counts edges.
type degrees struct {
	rounds int
	answer func(user int, random *protocol.Random) ([]byte, error)
	sum    float64
	low    []uint32
	index  int
}

func (d degrees) NewServer(int) protocol.Server { return &d }

func (d degrees) NewUser(_, index int, neighbors []uint32) protocol.User {
	d.index, d.low = index, protocol.Low(index, neighbors)
	return &d
}

func (d *degrees) Ask(round, _ int, _ *protocol.Random) ([]byte, error) {
	return make([]byte, round), nil
}

func (d *degrees) Answer(_ int, _ []byte, random *protocol.Random) ([]byte, error) {
	if clear(d.low); d.answer != nil { // the list is the user's own to change
		return d.answer(d.index, random)
	}
	return []byte{byte(len(d.low))}, nil
}

func (d *degrees) Collect(round int, answers [][]byte, _ *protocol.Random) (bool, error) {
	d.sum = 0
	for _, answer := range answers {
		d.sum += float64(answer[0]) / float64(len(answer)%2)
	}
	return round+1 == d.rounds, nil
}

func (d *degrees) Estimate() float64 { return d.sum }

func describe(plan protocol.Plan) *protocol.Protocol {
	return &protocol.Protocol{
		Name: "mine", Guarantee: protocol.Proven, Subgraphs: []protocol.Subgraph{protocol.Triangle}, Spends: protocol.AllNeighbors,
		Plan: func(protocol.Setting) (protocol.Plan, error) { return plan, nil },
	}
}

func smallGraph(t *testing.T) *csr.Graph {
	return testenv.Must(csr.Generator{Model: csr.ErdosRenyi, Nodes: 30, Edges: 100, Seed: 1}.Generate(t.Context()))
}

func TestALiteralFormGetsItsBytesItsBudgetAndNoBorrowedGuarantee(t *testing.T) {
	g := smallGraph(t)
	before := g.Checksum()
	plan := testenv.Must(engine.NewPlan(g, engine.Config{Protocol: describe(degrees{rounds: 5}), Epsilon: 3, Protect: protocol.ProtectEdge, Reduction: 8}))
	r := testenv.Must(plan.Run(t.Context(), g, 0))
	if r.Estimate != 100 || r.Count != 100 || !r.Undivided || r.UploadBytes != 5 || r.DownloadBytes != 0+1+2+3+4 || r.Spending != (protocol.Spending{List: 1.5, Edge: 3}) {
		t.Errorf("got %+v, %+v", r, *r.Wire)
	}
	if plan.Guarantee() != engine.Claimed || plan.Config().Reduction != 0 || g.Checksum() != before {
		t.Errorf("the guarantee is %s, the reduction %v, or the graph changed", plan.Guarantee(), plan.Config().Reduction)
	}
	unknown := engine.Algorithm{Mechanism: "new", Download: engine.Full, Release: engine.Cap}
	if _, err := plan.NewServer(0).Setup(); err == nil || unknown.Guarantee() != engine.Claimed || unknown.Source() != "" {
		t.Errorf("another family's steps gave %v, and an unknown name is %s from %q", err, unknown.Guarantee(), unknown.Source())
	}
}

func TestAFaultyProtocolGivesAnErrorThatNamesTheCause(t *testing.T) {
	g := smallGraph(t)
	answering := func(answer []byte, err error) degrees {
		return degrees{rounds: 1, answer: func(int, *protocol.Random) ([]byte, error) { return answer, err }}
	}
	for want, plan := range map[string]degrees{
		"mine, round 0, user":              answering(nil, errors.New("no")),
		"mine panicked at outside_test.go": answering(nil, nil),
		"integer divide by zero":           {rounds: 1, answer: func(user int, _ *protocol.Random) ([]byte, error) { return []byte{byte(1 / user)}, nil }},
		"an estimate of NaN":               answering([]byte{0, 0}, nil),
		"has not ended":                    {},
	} {
		_, err := testenv.Must(engine.NewPlan(g, engine.Config{Protocol: describe(plan), Epsilon: 1, Workers: 1})).Run(t.Context(), g, 0)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestAWrongDescriptionIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*protocol.Protocol){
		"is taken":        func(p *protocol.Protocol) { p.Name = "grr-smooth" },
		"lower-case":      func(p *protocol.Protocol) { p.Name = "=Mine" },
		"no Plan":         func(p *protocol.Protocol) { p.Plan = nil },
		"no Spends":       func(p *protocol.Protocol) { p.Spends = nil },
		"in Subgraphs":    func(p *protocol.Protocol) { p.Subgraphs = nil },
		"once to twice":   func(p *protocol.Protocol) { p.Spends = func(protocol.Setting) (s protocol.Spending) { return s } },
		"name of its own": func(p *protocol.Protocol) { p.Parameters = []protocol.Parameter{{Name: "k"}, {Name: "k"}} },
		"something else":  func(p *protocol.Protocol) { p.Parameters = []protocol.Parameter{{Name: "group_size"}} },
		"wrong default":   func(p *protocol.Protocol) { p.Parameters = []protocol.Parameter{{Name: "k", Default: 1, Least: 2}} },
	} {
		p := describe(degrees{})
		spoil(p)
		if err := (engine.Config{Protocol: p, Epsilon: 1}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

// wrongFast has a fast form that forgets a byte.
type wrongFast struct{ degrees }

func (wrongFast) Run(_ context.Context, t *protocol.Trial) (protocol.Result, error) {
	return protocol.Result{Estimate: float64(t.Graph.Edges()), Wire: &protocol.Wire{}}, nil
}

// complaints keeps what the kit reports.
type complaints struct {
	testing.TB
	text string
}

func (c *complaints) Errorf(format string, args ...any) { c.text += fmt.Sprintf(format, args...) }

func TestTheKitFindsEachKindOfFault(t *testing.T) {
	var calls atomic.Int64
	stateful := degrees{rounds: 1, answer: func(int, *protocol.Random) ([]byte, error) { return []byte{byte(calls.Add(1))}, nil }}
	biased, leaking, open := describe(degrees{rounds: 1}), describe(degrees{rounds: 1}), describe(degrees{rounds: 2})
	biased.Unbiased, open.Guarantee, leaking.Guarantee = true, protocol.NotPrivate, protocol.NotPrivate
	leaking.Audit = func(ctx context.Context, s protocol.Setting, a protocol.Auditor) error {
		return a.Search(ctx, protocol.Probe{Candidates: []uint32{0, 1}, Hides: s.Epsilon, Answer: func(lists [][]uint32) (answers []protocol.Answer, _ error) {
			for _, list := range lists {
				answers = append(answers, protocol.Answer{Value: float64(2 * len(list)), Scale: 1 / s.Epsilon})
			}
			return answers, nil
		}})
	}
	for want, p := range map[string]*protocol.Protocol{
		"": open, "share no state": describe(stateful), "the literal form sends": describe(wrongFast{degrees{rounds: 1}}),
		"declared unbiased": biased, "moves a count from 0 to 2": leaking, "fails the sampled audit": describe(degrees{rounds: 2}),
	} {
		heard := &complaints{TB: t}
		if protocoltest.Check(heard, p); !strings.Contains(heard.text, want) || (want == "") != (heard.text == "") {
			t.Errorf("want a complaint with %q, got %q", want, heard.text)
		}
	}
}

func TestUnderProtectEdgeEveryAlgorithmSpendsTheGivenEdgeBudget(t *testing.T) {
	g := smallGraph(t)
	for _, p := range testenv.Must(engine.NewCatalog()).All() {
		for _, subgraph := range p.Subgraphs {
			spent := func(protect protocol.Protect) protocol.Spending {
				c := engine.Config{Protocol: p, Subgraph: engine.Subgraph(subgraph), Epsilon: 2, Protect: protect, Reduction: 4, NoWire: true}
				return testenv.Must(testenv.Must(engine.NewPlan(g, c)).Run(t.Context(), g, 0)).Spending
			}
			list, edge := spent(protocol.ProtectList), spent(protocol.ProtectEdge)
			if math.Abs(list.List-2)+math.Abs(edge.Edge-2) > 1e-9 || list.Edge < 2-1e-9 || (list.Edge > 2+1e-9) != (edge.List < 2-1e-9) {
				t.Errorf("%s, %ss: %+v and %+v", p.Name, subgraph, list, edge)
			}
		}
	}
}

func TestValuesAreASetAndSurviveJSON(t *testing.T) {
	one, other := protocol.Values{}.With("b", 0.1).With("a \"\n", 3), protocol.Values{}.With("a \"\n", 1).With("c", 2).With("b", 0.1).With("a \"\n", 3).Without("c")
	var back protocol.Values
	if testenv.Must(0, json.Unmarshal(testenv.Must(json.Marshal(one)), &back)); one != other || back != one || back.Get("b") != 0.1 {
		t.Errorf("%v, %v and %v differ", one, other, back)
	}
}
