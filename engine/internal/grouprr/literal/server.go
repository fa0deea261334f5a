// Package literal is the family's literal form: a server and users that exchange encoded messages, and follow
// the definitions term by term.
package literal

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Public is what the server and the users of one trial agree on, and the keys of their randomness.
type Public struct {
	Scheme *scheme.Scheme
	Codec  bitset.Codec
	Keys   mech.Keys
}

func (p *Public) checkUser(index int) error {
	if users := p.Scheme.Mechanism.Users; index < 0 || index >= users {
		return fmt.Errorf("there is no user %d among %d", index, users)
	}
	return nil
}

// Server is the untrusted collector. It sees only messages.
type Server struct {
	Public
	degrees []int32
	rows    []*roaring.Bitmap
	limits  []release.Limit
	counts  map[int]float64
}

// NewServer returns the server of a trial.
func NewServer(p Public) *Server {
	users := p.Scheme.Mechanism.Users
	return &Server{Public: p, degrees: make([]int32, users), rows: make([]*roaring.Bitmap, users), counts: map[int]float64{}}
}

// Ask implements protocol.Server.
func (s *Server) Ask(round, user int, _ *protocol.Random) ([]byte, error) {
	if round == 0 {
		return s.Setup()
	}
	return s.Download(user)
}

// Collect implements protocol.Server.
func (s *Server) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	receive := s.ReceiveCount
	if round == 0 {
		receive = s.ReceiveReport
	}
	for user, answer := range answers {
		if err := receive(user, answer); err != nil {
			return false, err
		}
	}
	return round > 0, s.closeReports()
}

// Estimate implements protocol.Server. Collect has made sure of every count.
func (s *Server) Estimate() float64 {
	sum, _ := s.Sum()
	return sum
}

// closeReports sets the limits, once every user has reported.
func (s *Server) closeReports() error {
	if s.limits != nil {
		return nil
	}
	if missing := slices.Index(s.rows, nil); missing >= 0 {
		return fmt.Errorf("user %d has not reported", missing)
	}
	s.limits = s.Scheme.Limits(s.degrees, 1)
	return nil
}

// Setup returns the message that opens the protocol, the same for every user.
func (s *Server) Setup() ([]byte, error) {
	return s.Codec.Encode(nil, s.Scheme.Format().Setup(nil, len(s.rows), s.Keys.Public), nil)
}

func (s *Server) open(user int, data []byte) (bitset.Message, error) {
	if err := s.checkUser(user); err != nil {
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
	degree, err := s.Scheme.Format().ParseReport(opened.Header)
	if err != nil {
		return err
	}
	rows, err := opened.Rows([]int{s.Scheme.Mechanism.RowLength(user)})
	if err != nil {
		return err
	}
	s.degrees[user], s.rows[user] = degree, roaring.BitmapOf(rows.Ones(0)...)
	return nil
}

// Download returns the message that opens round 2 for a user. Every user must have reported.
func (s *Server) Download(user int) ([]byte, error) {
	if err := cmp.Or(s.checkUser(user), s.closeReports()); err != nil {
		return nil, err
	}
	agreed := s.Scheme
	layout := agreed.Gate.Layout(&agreed.Mechanism, agreed.Visible(user), s.rows[user].ToArray())
	var rows bitset.Rows
	for r := range layout.Rows() {
		k, length := layout.Row(r)
		coin := s.Keys.Server(user).Coin(uint32(k), agreed.Gate.Coin)
		var sent []uint32
		for x := range length {
			if position := uint32(layout.Position(x)); s.rows[k].Contains(position) && (agreed.Gate.Coin == 0 || coin.Toss(position)) {
				sent = append(sent, uint32(x))
			}
		}
		rows.Add(length, sent)
	}
	header := agreed.Format().Download(nil, s.limits[user], s.degrees[:agreed.Visible(user)])
	return s.Codec.Encode(nil, header, &rows)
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

// Sum returns the sum of all users' counts.
func (s *Server) Sum() (sum float64, err error) {
	for user := range s.rows {
		count, counted := s.counts[user]
		if !counted {
			return 0, fmt.Errorf("user %d has not sent its count", user)
		}
		sum += count
	}
	return sum, nil
}
