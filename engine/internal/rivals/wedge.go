package rivals

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/internal/simulation"
	"github.com/grouprr/grouprr/engine/protocol"
)

func wedgeProtocol() *protocol.Protocol {
	return &protocol.Protocol{
		Name: "wedge", Source: "Imola et al., CCS 2022",
		Guarantee: protocol.Proven, Subgraphs: bothSubgraphs, Unbiased: true,
		Spends: protocol.AllNeighbors, Check: checkRow(1),
		Plan: func(s protocol.Setting) (protocol.Plan, error) { return newWedge(s), nil },
	}
}

// wedge pairs the users off at random. Each user sends one randomized bit for each pair: whether both are its
// neighbours, or for its own pair whether the other is.
type wedge struct {
	protocol.Setting
	response noisy.Response
	pairs    int // t
}

func newWedge(s protocol.Setting) *wedge { return &wedge{s, noisy.NewResponse(s.Epsilon), s.Nodes / 2} }

// seating is each node's seat, where seats 2p and 2p+1 make pair p. With an odd number of nodes the last is alone.
type seating []uint32

func (p *wedge) seat(trial int) seating { return publicOrder(p.Setting, trial) }

// truth returns the pairs for which a user's true bit is one, in ascending order.
func (s seating) truth(user int, neighbors []uint32) []uint32 {
	taken := make([]uint32, 0, len(neighbors)+1)
	for _, neighbor := range neighbors {
		taken = append(taken, s[neighbor])
	}
	taken = append(taken, s[user]) // so its own pair is complete if the other is a neighbour
	slices.Sort(taken)
	complete := taken[:0]
	for x := 1; x < len(taken); x++ {
		if taken[x]/2 == taken[x-1]/2 {
			complete = append(complete, taken[x]/2)
		}
	}
	return complete
}

// estimate takes, for each pair, the ones that all users sent, and those of them that its own two sent.
func (p *wedge) estimate(ones, own []int) float64 {
	if p.pairs == 0 {
		return 0
	}
	var triangles, cycles float64
	for pair := range p.pairs {
		w := p.response.Sum(ones[pair]-own[pair], p.Nodes-2)
		triangles += p.response.Sum(own[pair], 2) / 2 * w
		cycles += (w*(w-1) - float64(p.Nodes-2)*p.response.Variance) / 2
	}
	unsampled := float64(p.Nodes) * float64(p.Nodes-1) / 2 / float64(p.pairs)
	if p.Subgraph == protocol.FourCycle {
		return unsampled * cycles / 2
	}
	return unsampled * triangles / 3
}

func (p *wedge) NewUser(trial, index int, neighbors []uint32) protocol.User {
	return user(func(_ int, _ []byte, random *protocol.Random) ([]byte, error) {
		truth := p.seat(trial).truth(index, neighbors)
		return encodeRow(p.Codec, nil, p.pairs, p.response.Randomize(random, random.Uint64(), p.pairs, truth))
	})
}

func (p *wedge) NewServer(trial int) protocol.Server {
	return &listener{count: func(answers [][]byte) (float64, error) {
		seats, ones, own := p.seat(trial), make([]int, p.pairs), make([]int, p.pairs)
		err := collect(answers, func(user int, answer []byte) error {
			_, rows, err := open(answer, p.pairs)
			if err != nil {
				return err
			}
			for _, pair := range rows.Ones(0) {
				ones[pair]++
				if pair == seats[user]/2 {
					own[pair]++
				}
			}
			return nil
		})
		return p.estimate(ones, own), err
	}}
}

func (p *wedge) work(g *csr.Graph) (flipping, listing float64) {
	return noisy.FlipCost * float64(p.Nodes) * float64(p.pairs), 10*float64(p.Nodes) + 10*float64(g.Edges())
}

func (p *wedge) Forecast(g *csr.Graph, m protocol.Machine) protocol.Forecast {
	flipping, listing := p.work(g)
	return forecast(g, m, flipping+listing, float64(m.Workers)*float64(p.Nodes))
}

// Run counts each pair's flips as if all true bits were zero, and then corrects for the few that are not.
func (p *wedge) Run(ctx context.Context, t *protocol.Trial) (protocol.Result, error) {
	var seats seating
	var coins *noisy.Coins
	var ones []int
	flipping, listing := p.work(t.Graph)
	return simulation.Phases{
		Publishing: flipping / (flipping + listing),
		Publish: func(ctx context.Context, crew noisy.Crew) (err error) {
			seats, coins = p.seat(t.Number), drawCoins(p.Setting, t.Number, 0, p.response)
			ones, err = coins.FlipsAt(ctx, crew, p.pairs)
			return err
		},
		Count: func(ctx context.Context, crew noisy.Crew) (protocol.Result, error) {
			own, err := p.addTruth(ctx, crew, t.Graph, seats, coins, ones)
			return noiseless(p.estimate(ones, own)), err
		},
		Measure: func(ctx context.Context, _ noisy.Crew) (up, down meter.Traffic, err error) {
			m := rowMeter{p.Setting, t, p.response}
			up, err = m.upload(ctx, nil, 0, func(user int) (int, []uint32) {
				return p.pairs, coins.Randomize(user, p.pairs, seats.truth(user, t.Graph.Neighbors(user)))
			})
			return up, m.known(0), err
		},
	}.Run(ctx, t)
}

// addTruth turns each pair's flips into its ones, and returns the ones that its own two users sent.
func (p *wedge) addTruth(
	ctx context.Context, crew noisy.Crew, g *csr.Graph, seats seating, coins *noisy.Coins, ones []int,
) ([]int, error) {
	seated, own, marks := make([]int, p.Nodes), make([]int, p.pairs), make([][]bool, crew.Workers)
	for node, seat := range seats {
		seated[seat] = node
	}
	userWork := listWork(g)
	pairWork := func(pair int) int64 { return userWork(seated[2*pair]) + userWork(seated[2*pair+1]) }
	return own, crew.EachItem(ctx, p.pairs, pairWork, func(worker, pair int) {
		if marks[worker] == nil {
			marks[worker] = make([]bool, p.Nodes)
		}
		a, b, nearA := seated[2*pair], seated[2*pair+1], marks[worker]
		mark(nearA, g.Neighbors(a), true)
		for _, k := range g.Neighbors(b) {
			if nearA[k] {
				ones[pair] += 1 - 2*coins.Flip(int(k), pair)
			}
		}
		own[pair] = coins.Flip(a, pair) + coins.Flip(b, pair)
		if nearA[b] {
			ones[pair], own[pair] = ones[pair]+2-2*own[pair], 2-own[pair]
		}
		mark(nearA, g.Neighbors(a), false)
	})
}

func mark(marks []bool, nodes []uint32, value bool) {
	for _, node := range nodes {
		marks[node] = value
	}
}
