package stars

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
)

// DegreeGuess returns the baseline that guesses triangles or 4-cycles from noisy degrees alone. Its guess is about
// their number in a random graph with those degrees, so it is biased on any other.
func DegreeGuess() *protocol.Protocol {
	return &protocol.Protocol{
		Name: "degree-guess", Source: "grouprr, a baseline", Guarantee: protocol.Proven,
		Subgraphs: []protocol.Subgraph{protocol.Triangle, protocol.FourCycle}, Spends: protocol.AllNeighbors,
		Check: func(s *protocol.Setting) error { return checkBudget("degree", s.Epsilon) },
		Plan: func(s protocol.Setting) (protocol.Plan, error) {
			return &degreeGuess{degrees: noisyDegree{Setting: s, estimator: newEstimator(2, s.Epsilon)}}, nil
		},
	}
}

// degreeGuess has the users of noisy-degree.
type degreeGuess struct{ degrees noisyDegree }

func (p *degreeGuess) NewUser(trial, index int, neighbors []uint32) protocol.User {
	return p.degrees.NewUser(trial, index, neighbors)
}

func (p *degreeGuess) NewServer(int) protocol.Server { return p.newServer() }

func (p *degreeGuess) newServer() *guessServer {
	return &guessServer{estimator: p.degrees.estimator, subgraph: p.degrees.Subgraph}
}

type guessServer struct {
	estimator
	subgraph          protocol.Subgraph
	twoStars, degrees float64
}

func (s *guessServer) add(noisy float64) {
	s.twoStars += s.stars(noisy)
	s.degrees += noisy
}

func (*guessServer) Ask(_, _ int, _ *protocol.Random) ([]byte, error) { return nil, nil }

func (s *guessServer) Collect(_ int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	return true, receiveAll(answers, s.add)
}

// Estimate rests on k = Σd(d−1)/Σd, the mean number of ways to walk on from the end of an edge.
func (s *guessServer) Estimate() float64 {
	if s.degrees < 1 || s.twoStars <= 0 {
		return 0
	}
	k := 2 * s.twoStars / s.degrees
	if s.subgraph == protocol.FourCycle {
		return k * k * k * k / 8
	}
	return k * k * k / 6
}

func (p *degreeGuess) Run(ctx context.Context, t *protocol.Trial) (protocol.Result, error) {
	server := p.newServer()
	err := eachUser(ctx, t, protocol.Count, func(user, degree int) {
		random := p.degrees.AnswerRandom(t.Number, 0, user)
		server.add(p.degrees.publish(degree, &random))
	})
	t.Progress(1)
	estimate := server.Estimate()
	return protocol.Result{Estimate: estimate, Count: estimate, Wire: wire(p.degrees.Nodes, 1, 0)}, err
}

func (*degreeGuess) Forecast(g *csr.Graph, _ protocol.Machine) protocol.Forecast {
	return forecast(g, 1)
}
