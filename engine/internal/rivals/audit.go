package rivals

import (
	"context"
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// The nodes of a search that tries every list, and of a guided one.
const (
	smallAudit = 11
	largeAudit = 300
)

// newProbe is a probe that may give a user any list.
func newProbe(s protocol.Setting, user int, hides float64, answer func(list []uint32) (protocol.Answer, error)) protocol.Probe {
	p := protocol.Probe{Setting: s, User: user, Hides: hides}
	for v := range s.Nodes {
		if v != user {
			p.Candidates = append(p.Candidates, uint32(v))
		}
	}
	p.Answer = func(lists [][]uint32) (answers []protocol.Answer, err error) {
		answers = make([]protocol.Answer, len(lists))
		for x := 0; x < len(lists) && err == nil; x++ {
			answers[x], err = answer(lists[x])
		}
		return answers, err
	}
	return p
}

// auditRow checks a protocol whose users send one randomized row and nothing else. With the flips held fixed, the
// probe's number is how many bits of the message differ from those of a user with no neighbours. A neighbour never
// clears a true bit, so it changes that number by the bits that it changes, and each of those shows LogOdds.
func auditRow(ctx context.Context, s protocol.Setting, a protocol.Auditor, p protocol.Plan, r noisy.Response, length func(user int) int) error {
	a.RoundOne(r.LogOdds(), s.Epsilon)
	for user := range s.Nodes {
		send := func(list []uint32) (row uint64, err error) {
			message, err := p.NewUser(0, user, list).Answer(0, nil, new(s.AnswerRandom(0, 0, user)))
			if err != nil {
				return 0, err
			}
			_, rows, err := open(message, length(user))
			if err != nil {
				return 0, err
			}
			for _, position := range rows.Ones(0) {
				row |= 1 << position
			}
			return row, nil
		}
		alone, err := send(nil)
		if err != nil {
			return err
		}
		if err := a.Search(ctx, newProbe(s, user, s.Epsilon, func(list []uint32) (protocol.Answer, error) {
			sent, err := send(list)
			return protocol.Answer{Value: float64(bits.OnesCount64(sent ^ alone)), Scale: 1 / r.LogOdds()}, err
		})); err != nil {
			return err
		}
	}
	return nil
}

// scene is a generated graph and a seed of its own, in which one user is probed.
type scene struct {
	protocol.Setting
	graph *csr.Graph
	user  int
	size  int // of the lists of a guided search, or 0
}

// eachScene calls search with small scenes, whose user takes several places, and then with large ones.
func eachScene(ctx context.Context, s protocol.Setting, search func(scene) error) error {
	const smallScenes = 12
	random := keyed.New(s.Seed, keyed.Audit).Stream()
	for draw, size := range append(make([]int, smallScenes), 30, 80) {
		user := smallAudit - 1 - draw%4*2
		if s.Nodes, s.Seed = smallAudit, random.Uint64(); size > 0 {
			s.Nodes, user = largeAudit, largeAudit-1
		}
		g, err := csr.Generator{Model: csr.Social, Nodes: s.Nodes, Seed: random.Uint64()}.Generate(ctx)
		if err == nil {
			err = search(scene{s, g, user, size})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func auditColumn(ctx context.Context, s protocol.Setting, a protocol.Auditor, all bool) error {
	return eachScene(ctx, s, func(c scene) (err error) {
		p := newColumn(c.Setting, all)
		a.RoundOne(p.response.LogOdds(), c.Split[1]*c.Epsilon)
		server, answers := p.NewServer(0), make([][]byte, c.Nodes)
		for user := range answers {
			if answers[user], err = p.NewUser(0, user, c.graph.Neighbors(user)).Answer(0, nil, new(c.AnswerRandom(0, 0, user))); err != nil {
				return err
			}
		}
		if _, err := server.Collect(0, answers, nil); err != nil {
			return err
		}
		message, err := server.Ask(1, c.user, new(c.AskRandom(0, 1, c.user)))
		if err != nil {
			return err
		}
		probe := newProbe(c.Setting, c.user, c.Split[2]*c.Epsilon, func(list []uint32) (protocol.Answer, error) { return p.add(message, c.user, list) })
		if probe.Size = c.size; c.size > 0 { // the search adds the nodes with the most partners: here, the largest entries
			probe.Partners = make([][]uint32, c.Nodes)
			for _, node := range probe.Candidates {
				entry, err := p.add(message, c.user, []uint32{node})
				if err != nil {
					return err
				}
				probe.Partners[node] = probe.Candidates[:int(math.Abs(entry.Value)/entry.Scale/probe.Hides*float64(c.size))]
			}
		}
		return a.Search(ctx, probe)
	})
}

// auditNumber checks a step that sends a degree.
func (c scene) auditNumber(ctx context.Context, a protocol.Auditor, budget float64, degree func(list []uint32, random *protocol.Random) protocol.Answer) error {
	probe := newProbe(c.Setting, c.user, budget, func(list []uint32) (protocol.Answer, error) {
		return degree(list, new(c.AnswerRandom(0, 0, c.user))), nil
	})
	probe.Size = c.size
	return a.Search(ctx, probe)
}

// pairProbe publishes the scene's rows, and probes a last round that adds up their entries with the given bound D.
func (c scene) pairProbe(r noisy.Response, hides, bound float64, choose func(list []uint32, random *protocol.Random) selection) protocol.Probe {
	published := noisy.Rows{Coins: drawCoins(c.Setting, 0, 0, r), Graph: c.graph}
	rows, partners := new(bitset.Rows), make([][]uint32, c.Nodes)
	for k := range c.Nodes {
		partners[k] = published.Published(k)
		rows.Add(k, partners[k])
		for _, j := range partners[k] {
			partners[j] = append(partners[j], uint32(k))
		}
	}
	probe := newProbe(c.Setting, c.user, hides, func(list []uint32) (protocol.Answer, error) {
		return choose(list, new(c.AnswerRandom(0, 1, c.user))).answer(r, rows), nil
	})
	probe.Size, probe.Partners, probe.PublishedDegree = c.size, partners, int(bound)
	return probe
}

// cuts returns bounds D at which the scene's lists just fit, or are cut.
func (c scene) cuts() []float64 {
	if c.size > 0 {
		return []float64{float64(c.size), float64(c.size + 1)}
	}
	return []float64{3, 5, 7}
}

func auditTwoRound(ctx context.Context, s protocol.Setting, a protocol.Auditor) error {
	return eachScene(ctx, s, func(c scene) error {
		p := newTwoRound(c.Setting)
		a.RoundOne(p.response.LogOdds(), c.Split[1]*c.Epsilon)
		for _, bound := range c.cuts() {
			if err := a.Search(ctx, c.pairProbe(p.response, c.Split[2]*c.Epsilon, bound, func(list []uint32, random *protocol.Random) selection {
				return p.choose(c.user, list, bound, random)
			})); err != nil {
				return err
			}
		}
		return c.auditNumber(ctx, a, c.Split[0]*c.Epsilon, func(list []uint32, _ *protocol.Random) protocol.Answer { return p.degree(list) })
	})
}

// auditVertexCentric takes the user's likeliest D, and then ones that cut its list. Those are unusual where fewer than
// one user in a thousand draws noise below minus the margin.
func auditVertexCentric(ctx context.Context, s protocol.Setting, a protocol.Auditor) error {
	return eachScene(ctx, s, func(c scene) error {
		p, degrees := newVertexCentric(c.Setting), make([]float64, c.Nodes)
		for user := range degrees {
			degrees[user] = p.report(c.graph.Neighbors(user), new(c.AnswerRandom(0, 2, user)))
		}
		rowBudget := p.divide(degrees)
		r := noisy.NewResponse(rowBudget)
		a.RoundOne(r.LogOdds(), rowBudget)
		for x, bound := range append([]float64{float64(c.size + degreeMargin)}, c.cuts()...) {
			probe := c.pairProbe(r, p.countBudget(rowBudget), bound, func(list []uint32, _ *protocol.Random) selection {
				return p.choose(list, bound, rowBudget, r)
			})
			probe.Unusual = x > 0 && math.Exp(-degreeMargin*p.degreeBudget())/2 < 1e-3
			if err := a.Search(ctx, probe); err != nil {
				return err
			}
		}
		return c.auditNumber(ctx, a, p.degreeBudget(), func(list []uint32, _ *protocol.Random) protocol.Answer { return p.degree(list) })
	})
}

// auditEdgeOrient checks the steps after the levels, for a user on the lowest level.
func auditEdgeOrient(ctx context.Context, s protocol.Setting, a protocol.Auditor) error {
	return eachScene(ctx, s, func(c scene) error {
		p := newEdgeOrient(c.Setting)
		a.RoundOne(p.response.LogOdds(), p.step)
		l := p.leveling.newLadder(c.Nodes)
		if _, err := l.climb(ctx, c.Setting, c.graph, 1); err != nil {
			return err
		}
		l.levels[c.user] = 0
		for _, bound := range c.cuts() {
			if err := a.Search(ctx, c.pairProbe(p.response, p.step, bound, func(list []uint32, random *protocol.Random) selection {
				return p.choose(l.levels, c.user, list, bound, random)
			})); err != nil {
				return err
			}
		}
		return c.auditNumber(ctx, a, p.step, func(list []uint32, random *protocol.Random) protocol.Answer {
			return p.outDegree(l.levels, c.user, list, random)
		})
	})
}
