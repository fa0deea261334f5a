package stars

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
)

func noisyDegreeProtocol() *protocol.Protocol {
	return &protocol.Protocol{
		Name: Default, Source: "Hillebrand et al., KDD 2023", Guarantee: protocol.Proven, Subgraphs: bothStars,
		Spends: protocol.AllNeighbors, Unbiased: true,
		Check: func(s *protocol.Setting) error { return checkBudget("degree", s.Epsilon) },
		Plan: func(s protocol.Setting) (protocol.Plan, error) {
			return &noisyDegree{Setting: s, estimator: newEstimator(leaves[s.Subgraph], s.Epsilon)}, nil
		},
	}
}

// estimator finds a user's k-stars from its degree with Laplace noise.
type estimator struct {
	k     int
	scale float64 // b
}

func newEstimator(k int, epsilon float64) estimator { return estimator{k: k, scale: 1 / epsilon} }

func (e estimator) publish(degree int, random *protocol.Random) float64 {
	return random.AddLaplace(float64(degree), e.scale)
}

// stars is unbiased: under Laplace noise, f − b²·f″ at the noisy degree has the mean f(degree) for any polynomial f.
func (e estimator) stars(noisy float64) float64 {
	curvature := 1.0
	if e.k == 3 {
		curvature = noisy - 1
	}
	return choose(noisy, e.k) - e.scale*e.scale*curvature
}

// variance is that of stars, for a user with the true degree d.
func (e estimator) variance(d float64) float64 {
	b2 := e.scale * e.scale
	if e.k == 2 {
		return 2*b2*(d-0.5)*(d-0.5) + 5*b2*b2
	}
	slope := d*d/2 - d + 1.0/3
	return 2*b2*slope*slope + b2*b2*(5*(d-1)*(d-1)+4*slope) + 14*b2*b2*b2
}

// noisyDegree has one round, in which each user publishes its degree.
type noisyDegree struct {
	protocol.Setting
	estimator
}

func (p *noisyDegree) NewUser(_, _ int, neighbors []uint32) protocol.User {
	return user(func(_ int, _ []byte, random *protocol.Random) ([]byte, error) {
		return send(p.Codec, p.publish(len(neighbors), random))
	})
}

func (p *noisyDegree) NewServer(int) protocol.Server { return &degreeServer{estimator: p.estimator} }

type degreeServer struct {
	estimator
	sum float64
}

func (*degreeServer) Ask(_, _ int, _ *protocol.Random) ([]byte, error) { return nil, nil }

func (s *degreeServer) Collect(_ int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	return true, receiveAll(answers, func(noisy float64) { s.sum += s.stars(noisy) })
}

func (s *degreeServer) Estimate() float64 { return s.sum }

func (p *noisyDegree) Run(ctx context.Context, t *protocol.Trial) (r protocol.Result, err error) {
	var variance float64
	err = eachUser(ctx, t, protocol.Count, func(user, degree int) {
		random := p.AnswerRandom(t.Number, 0, user)
		r.Estimate += p.stars(p.publish(degree, &random))
		r.Count += choose(float64(degree), p.k)
		variance += p.variance(float64(degree))
	})
	r.Noise, r.NoiseSD, r.Wire = r.Estimate-r.Count, math.Sqrt(variance), wire(p.Nodes, 1, 0)
	t.Progress(1)
	return r, err
}

func (*noisyDegree) Forecast(g *csr.Graph, _ protocol.Machine) protocol.Forecast {
	return forecast(g, 1)
}
