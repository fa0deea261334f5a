package rivals

import (
	"github.com/grouprr/grouprr/engine/protocol"
)

// While the levels are made, a user that still climbs answers with a header of one byte, and the others with nothing.
// The server opens the next round with a row that has a bit for each of those climbers, set if it stayed. Then come
// a round for the out-degrees and the rows, and one for the counts.
const (
	stays byte = iota
	rises
)

func (p *edgeOrient) NewUser(_, index int, neighbors []uint32) protocol.User {
	var own climber
	l := p.leveling.newLadder(p.Nodes)
	return user(func(round int, message []byte, random *protocol.Random) ([]byte, error) {
		if round > 0 && !l.done() {
			_, rows, err := open(message, len(l.climbing))
			if err != nil {
				return nil, err
			}
			l.advance(rows.Ones(0))
		}
		switch {
		case !l.done() && int(l.levels[index]) < round:
			return nil, nil
		case !l.done():
			if round == 0 {
				own = l.newClimber(len(neighbors), random)
			}
			vote := stays
			if own.rises(round, l.peers(neighbors), l.needed(round), random) {
				vote = rises
			}
			return p.Codec.Encode(nil, []byte{vote}, nil)
		case round == l.round:
			coin, outDegree := p.report(l.levels, index, neighbors, random)
			return encodeRow(p.Codec, number(outDegree), index, lowRow(p.response, random, coin, index, neighbors))
		}
		largest, rows, err := openNumber(message, matrixLengths(p.Nodes)...)
		if err != nil {
			return nil, err
		}
		return sendCount(p.Codec, p.choose(l.levels, index, neighbors, largest, random).answer(p.response, rows), random)
	})
}

func (p *edgeOrient) NewServer(int) protocol.Server {
	return &edgeOrientServer{edgeOrient: p, ladder: p.leveling.newLadder(p.Nodes)}
}

type edgeOrientServer struct {
	*edgeOrient
	broadcast
	ladder *ladder
	sum    float64
}

func (s *edgeOrientServer) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	switch {
	case !s.ladder.done():
		return false, s.collectVotes(answers)
	case round == s.ladder.round:
		var b board
		if err := b.collectNumbered(answers); err != nil {
			return false, err
		}
		s.message, err = b.send(s.Codec, number(b.largest), s.Nodes)
		return false, err
	}
	s.sum, err = collectSum(answers)
	return true, err
}

func (s *edgeOrientServer) collectVotes(answers [][]byte) error {
	var v verdict
	err := collect(answers, func(user int, answer []byte) error {
		if int(s.ladder.levels[user]) < s.ladder.round {
			return nil
		}
		vote, _, err := open(answer)
		switch {
		case err != nil:
			return err
		case len(vote) != 1 || vote[0] > rises:
			return errHeader
		case vote[0] == stays:
			v.stayed = append(v.stayed, uint32(v.climbing))
		}
		v.climbing++
		return nil
	})
	if err == nil {
		s.ladder.advance(v.stayed)
		s.message, err = encodeRow(s.Codec, nil, v.climbing, v.stayed)
	}
	return err
}

func (s *edgeOrientServer) Estimate() float64 { return s.sum }
