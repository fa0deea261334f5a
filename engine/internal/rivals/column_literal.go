package rivals

import (
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/bitio"
	"github.com/grouprr/grouprr/internal/keyed"
)

// A column's message is a header alone: Δ, and then each entry's level in b bits. It skips the user itself.

func (p *column) NewServer(int) protocol.Server { return &columnServer{column: p} }

type columnServer struct {
	*column
	matrix *noisy.Matrix
	sum    float64
}

func (s *columnServer) Ask(round, user int, random *protocol.Random) ([]byte, error) {
	if round == 0 {
		return nil, nil
	}
	g, dither := s.gridFor(s.matrix.Ones(user)), keyed.Key(random.Uint64())
	levels := bitio.NewWriter(number(g.bound))
	for i := range s.entries(user) {
		if i >= user {
			i++
		}
		levels.Bits(g.round(s.matrix.Paths(s.response, i, user), dither, i), uint(s.bits))
	}
	return s.Codec.Encode(nil, levels.Finish(), nil)
}

func (s *columnServer) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	if round == 0 {
		s.matrix = noisy.NewMatrix(s.Nodes, true)
		return false, collectRows(answers, s.matrix.Add)
	}
	s.sum, err = collectSum(answers)
	return true, err
}

func (s *columnServer) Estimate() float64 { return s.sum / s.times() }

func (p *column) NewUser(_, index int, neighbors []uint32) protocol.User {
	return user(func(round int, message []byte, random *protocol.Random) ([]byte, error) {
		if round == 0 {
			return encodeRow(p.Codec, nil, index, lowRow(p.response, random, random.Uint64(), index, neighbors))
		}
		answer, err := p.add(message, index, neighbors)
		if err != nil {
			return nil, err
		}
		return sendCount(p.Codec, answer, random)
	})
}

// add returns the sum of the neighbours' entries in a user's column.
func (p *column) add(message []byte, user int, neighbors []uint32) (a protocol.Answer, err error) {
	header, _, err := open(message)
	if err != nil {
		return a, err
	}
	bound, err := parseNumber(header[:min(len(header), numberBytes)])
	if err != nil {
		return a, err
	}
	reader, levels := bitio.NewReader(header[numberBytes:]), make([]uint64, p.entries(user))
	for x := range levels {
		levels[x] = reader.Bits(uint(p.bits))
	}
	if !reader.Finished() {
		return a, errHeader
	}
	g := p.grid(bound)
	for _, i := range p.read(user, neighbors) {
		if int(i) > user {
			i--
		}
		a.Value += g.value(levels[i])
	}
	a.Scale = p.scale(g)
	return a, nil
}
