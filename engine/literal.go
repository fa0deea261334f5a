package engine

import (
	"cmp"
	"context"

	"github.com/grouprr/grouprr/csr"
)

// LiteralResult is what the server of the literal protocol learns, and the mean bytes per user that crossed
// the wire.
type LiteralResult struct{ Estimate, UploadBytes, DownloadBytes float64 }

// RunLiteral runs a trial with a Server and a User for each node, and passes every message between them.
// It gives Run's estimate up to rounding, and is meant for graphs of some hundreds of nodes.
func (p *Plan) RunLiteral(ctx context.Context, g *csr.Graph, trial int) (result LiteralResult, err error) {
	if err := p.checkGraph(g); err != nil {
		return result, err
	}
	users, server := make([]*User, g.Nodes()), p.NewServer(trial)
	for i := range users {
		if users[i], err = p.NewUser(trial, i, g.Neighbors(i)); err != nil {
			return result, err
		}
	}
	for _, round := range []struct {
		ask     func(user int) ([]byte, error)
		answer  func(*User, []byte) ([]byte, error)
		receive func(user int, answer []byte) error
	}{
		{func(int) ([]byte, error) { return server.Setup() }, (*User).Report, server.ReceiveReport},
		{server.Download, (*User).Count, server.ReceiveCount},
	} {
		for i, user := range users {
			down, err := round.ask(i)
			if err != nil {
				return result, err
			}
			up, err := round.answer(user, down)
			if err != nil {
				return result, err
			}
			if err := cmp.Or(round.receive(i, up), ctx.Err()); err != nil {
				return result, err
			}
			result.DownloadBytes += float64(len(down)) / float64(len(users))
			result.UploadBytes += float64(len(up)) / float64(len(users))
		}
	}
	result.Estimate, err = server.Estimate()
	return result, err
}
