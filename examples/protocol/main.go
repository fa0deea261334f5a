// Command protocol is grouprr with one more algorithm, some-rows. Users publish their low neighbours by
// randomized response, download every few rows, and count the noisy edges among their neighbours in those.
package main

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench/cli"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
)

func main() { cli.Main(someRows) }

var someRows = &protocol.Protocol{
	Name: "some-rows", Source: "an example", Subgraphs: []protocol.Subgraph{protocol.Triangle},
	Spends: protocol.LowNeighbors, Unbiased: true,
	Parameters: []protocol.Parameter{{Name: "stride", Usage: "send one row in so many", Default: 2, Least: 1, Most: 1e9, Whole: true, Sizes: true}},
	Plan: func(s protocol.Setting) (protocol.Plan, error) {
		return plan{half: s.Epsilon / 2, stride: int(s.Values.Get("stride"))}, nil
	},
	Fit: func(s protocol.Setting, _ *csr.Graph) (protocol.Values, error) {
		everyRow := float64(s.Nodes) * float64(s.Nodes) / 48 // mean bytes
		return s.Values.With("stride", math.Ceil(everyRow/s.DownloadBudget)), nil
	},
}

type plan struct {
	half   float64 // of ε, for each round
	stride int
}

func (p plan) NewServer(int) protocol.Server { return &server{plan: p} }

func (p plan) NewUser(_, index int, neighbors []uint32) protocol.User {
	return user{p, index, protocol.Low(index, neighbors)}
}

type server struct {
	plan
	rows [][]byte
	sum  float64
}

func (s *server) Ask(round, user int, random *protocol.Random) (message []byte, _ error) {
	if round == 1 {
		first := random.Below(s.stride)
		message = binary.AppendUvarint(nil, uint64(first))
		for k := first; k < user; k += s.stride {
			message = append(message, s.rows[k]...)
		}
	}
	return message, nil
}

func (s *server) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, _ error) {
	if round == 0 {
		s.rows = answers
		return false, nil
	}
	for _, answer := range answers {
		s.sum += math.Float64frombits(binary.LittleEndian.Uint64(answer))
	}
	return true, nil
}

func (s *server) Estimate() float64 { return float64(s.stride) * s.sum }

type user struct {
	plan
	index int
	low   []uint32
}

func (u user) Answer(round int, message []byte, random *protocol.Random) ([]byte, error) {
	flip := 1 / (1 + math.Exp(u.half))
	if round == 0 {
		row := make([]byte, (u.index+7)/8)
		for j := range uint32(u.index) {
			_, neighbor := slices.BinarySearch(u.low, j)
			if random.Flip(neighbor, flip) {
				row[j/8] |= 1 << (j % 8)
			}
		}
		return row, nil
	}
	first, at := binary.Uvarint(message)
	var sum float64
	for k := int(first); k < u.index; k, at = k+u.stride, at+(k+7)/8 {
		rank, mine := slices.BinarySearch(u.low, uint32(k))
		for x := 0; mine && x < rank; x++ {
			sum += float64(message[at+int(u.low[x]/8)]>>(u.low[x]%8)&1) - flip
		}
	}
	// One more neighbour adds fewer than index terms, each of size below 1.
	noisy := random.AddLaplace(sum, float64(u.index)/u.half) / (1 - 2*flip)
	return binary.LittleEndian.AppendUint64(nil, math.Float64bits(noisy)), nil
}
