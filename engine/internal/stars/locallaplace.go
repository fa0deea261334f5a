package stars

import (
	"cmp"
	"context"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
)

func localLaplaceProtocol() *protocol.Protocol {
	return &protocol.Protocol{
		Name: "local-laplace", Source: "Imola et al., USENIX Security 2021", Guarantee: protocol.Proven,
		Subgraphs: bothStars,
		Split:     func(protocol.Setting) protocol.Split { return protocol.Split{0.1, 0, 0.9} },
		Spends: func(s protocol.Setting) protocol.Spending {
			used := s.Split[0] + s.Split[2] // there is no row, so the engine scales these two up to the whole
			return protocol.Spending{List: used, Edge: 2 * used}
		},
		Check: func(s *protocol.Setting) error {
			return cmp.Or(checkBudget("degree", s.Split[0]*s.Epsilon), checkBudget("count", s.Split[2]*s.Epsilon))
		},
		Plan: func(s protocol.Setting) (protocol.Plan, error) {
			return &localLaplace{Setting: s, k: leaves[s.Subgraph]}, nil
		},
	}
}

// localLaplace has each user publish its own k-stars, with noise for the largest noisy degree D of the first round.
type localLaplace struct {
	protocol.Setting
	k int
}

func (p *localLaplace) publish(degree int, random *protocol.Random) float64 {
	return random.AddLaplace(float64(degree), 1/(p.Split[0]*p.Epsilon))
}

// answer keeps ⌊D⌋ neighbours at most. One more neighbour then adds fewer than C(D, k−1) stars.
func (p *localLaplace) answer(degree int, largest float64) protocol.Answer {
	bound := min(largest, float64(p.Nodes-1))
	return protocol.Answer{
		Value: choose(min(float64(degree), math.Floor(bound)), p.k),
		Scale: max(choose(bound, p.k-1), 0) / (p.Split[2] * p.Epsilon),
	}
}

func (p *localLaplace) NewUser(_, _ int, neighbors []uint32) protocol.User {
	return user(func(round int, message []byte, random *protocol.Random) ([]byte, error) {
		if round == 0 {
			return send(p.Codec, p.publish(len(neighbors), random))
		}
		largest, err := receive(message)
		if err != nil {
			return nil, err
		}
		a := p.answer(len(neighbors), largest)
		return send(p.Codec, random.AddLaplace(a.Value, a.Scale))
	})
}

func (p *localLaplace) NewServer(int) protocol.Server { return &laplaceServer{localLaplace: p} }

type laplaceServer struct {
	*localLaplace
	largest float64 // D, which is at least 0
	sum     float64
}

func (s *laplaceServer) Ask(round, _ int, _ *protocol.Random) ([]byte, error) {
	if round == 0 {
		return nil, nil
	}
	return send(s.Codec, s.largest)
}

func (s *laplaceServer) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	if round == 0 {
		return false, receiveAll(answers, func(noisy float64) { s.largest = max(s.largest, noisy) })
	}
	return true, receiveAll(answers, func(count float64) { s.sum += count })
}

func (s *laplaceServer) Estimate() float64 { return s.sum }

func (p *localLaplace) Run(ctx context.Context, t *protocol.Trial) (r protocol.Result, err error) {
	var largest, variance float64
	err = eachUser(ctx, t, protocol.Publish, func(user, degree int) {
		random := p.AnswerRandom(t.Number, 0, user)
		largest = max(largest, p.publish(degree, &random))
	})
	if err != nil {
		return r, err
	}
	err = eachUser(ctx, t, protocol.Count, func(user, degree int) {
		random := p.AnswerRandom(t.Number, 1, user)
		a, unclipped := p.answer(degree, largest), choose(float64(degree), p.k)
		r.Count += unclipped
		r.ClipBias += a.Value - unclipped
		r.Noise += random.Laplace(a.Scale)
		variance += 2 * a.Scale * a.Scale
	})
	r.Estimate, r.NoiseSD, r.Wire = r.Count+r.ClipBias+r.Noise, math.Sqrt(variance), wire(p.Nodes, 2, 1)
	t.Progress(1)
	return r, err
}

func (*localLaplace) Forecast(g *csr.Graph, _ protocol.Machine) protocol.Forecast {
	return forecast(g, 2)
}
