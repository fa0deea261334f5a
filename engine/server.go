package engine

import (
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// Server is the untrusted collector of the literal protocol. It sees only messages. Send every user Setup,
// pass each answer to ReceiveReport, send every user its Download, pass each answer to ReceiveCount, and
// read the Estimate. A Server is not safe for concurrent use.
type Server struct {
	plan    *Plan
	keys    mech.Keys
	degrees []int32
	rows    []*roaring.Bitmap
	limiter release.Limiter
	counts  map[int]float64
}

// NewServer returns the server for a trial.
func (p *Plan) NewServer(trial int) *Server {
	users := p.protocol.Mechanism.Users
	return &Server{plan: p, keys: p.keys(trial), degrees: make([]int32, users), rows: make([]*roaring.Bitmap, users), counts: map[int]float64{}}
}

// Setup returns the message that opens the protocol, the same for every user.
func (s *Server) Setup() ([]byte, error) {
	return s.plan.config.Codec.Encode(nil, s.plan.protocol.Format().Setup(nil, len(s.rows), s.keys.Public), nil)
}

func (s *Server) open(user int, data []byte) (bitset.Message, error) {
	if err := s.plan.checkUser(user); err != nil {
		return bitset.Message{}, err
	}
	return bitset.Open(data)
}

// ReceiveReport stores a user's answer in round 1.
func (s *Server) ReceiveReport(user int, report []byte) error {
	opened, err := s.open(user, report)
	if err != nil {
		return err
	}
	if s.rows[user] != nil {
		return fmt.Errorf("user %d has already reported", user)
	}
	degree, err := s.plan.protocol.Format().ParseReport(opened.Header)
	if err != nil {
		return err
	}
	rows, err := opened.Rows([]int{s.plan.protocol.Mechanism.RowLength(user)})
	if err != nil {
		return err
	}
	s.degrees[user], s.rows[user] = degree, roaring.BitmapOf(rows.Ones(0)...)
	return nil
}

// Download returns the message that opens round 2 for a user. Every user must have reported.
func (s *Server) Download(user int) ([]byte, error) {
	protocol := s.plan.protocol
	if err := s.plan.checkUser(user); err != nil {
		return nil, err
	}
	if s.limiter == nil {
		if missing := slices.Index(s.rows, nil); missing >= 0 {
			return nil, fmt.Errorf("user %d has not reported", missing)
		}
		s.limiter = protocol.Release.Limiter(&protocol.Setting, s.degrees)
	}
	layout := protocol.Gate.Layout(&protocol.Mechanism, protocol.Visible(user), s.rows[user].ToArray())
	var rows bitset.Rows
	for r := range layout.Rows() {
		k, length := layout.Row(r)
		coin := s.keys.Server(user).Coin(uint32(k), protocol.Gate.Coin)
		var sent []uint32
		for x := range length {
			if position := uint32(layout.Position(x)); s.rows[k].Contains(position) && (protocol.Gate.Coin == 0 || coin.Toss(position)) {
				sent = append(sent, uint32(x))
			}
		}
		rows.Add(length, sent)
	}
	header := protocol.Format().Download(nil, s.limiter(user, s.degrees[user]), s.degrees[:protocol.Visible(user)])
	return s.plan.config.Codec.Encode(nil, header, &rows)
}

// ReceiveCount stores a user's answer in round 2.
func (s *Server) ReceiveCount(user int, answer []byte) error {
	opened, err := s.open(user, answer)
	if err != nil {
		return err
	}
	count, err := message.ParseCount(opened.Header)
	if err == nil {
		s.counts[user] = count
	}
	return err
}

// Estimate returns the sum of all users' counts.
func (s *Server) Estimate() (sum float64, err error) {
	for user := range s.rows {
		count, counted := s.counts[user]
		if !counted {
			return 0, fmt.Errorf("user %d has not sent its count", user)
		}
		sum += count
	}
	return sum, nil
}
