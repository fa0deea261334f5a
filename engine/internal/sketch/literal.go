package sketch

import (
	"context"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/sketch/bucketcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// server is the collector of the literal form.
type server struct {
	hashes
	public, rounding keyed.Key
	published        rows
	allowances       []int64
	sum              float64
}

// NewServer implements protocol.Plan.
func (d *design) NewServer(trial int) protocol.Server {
	public, rounding := d.serverKeys(trial)
	return &server{hashes: d.hashes(public), public: public, rounding: rounding}
}

func (s *server) Ask(round, user int, _ *protocol.Random) ([]byte, error) {
	if round == 0 {
		return frame(s.setup(s.public))
	}
	if !s.counts(user) {
		return nil, nil
	}
	var stream bucketcode.Stream
	stream.Write(s.appendAllowance(nil, s.allowances[user]))
	for k := range s.visible(user) {
		if s.downloads(user, k) {
			s.writeRow(&stream, s.published.row(k))
		}
	}
	return frame(stream.Finish())
}

func (s *server) Collect(round int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	degrees := make([]int32, len(answers))
	for k, answer := range answers {
		if round > 0 && !s.counts(k) {
			continue
		}
		var buckets []int32
		var count float64
		body, err := unframe(answer)
		if err == nil && round == 0 {
			degrees[k], buckets, err = s.parseReport(k, body)
			s.coarsen(buckets, k, s.rounding)
			s.published.add(buckets)
		} else if err == nil {
			count, err = parseCount(body)
			s.sum += count
		}
		if err != nil {
			return false, fmt.Errorf("user %d: %w", k, err)
		}
	}
	if round > 0 {
		return true, nil
	}
	p, err := s.plan(context.Background(), degrees, &s.published, 1)
	s.allowances = p.allowances
	return false, err
}

func (s *server) Estimate() float64 { return s.weight() * s.sum }

// user is one participant of the literal form.
type user struct {
	hashes
	index     int
	neighbors []uint32
}

// NewUser implements protocol.Plan.
func (d *design) NewUser(_, index int, neighbors []uint32) protocol.User {
	return &user{hashes: hashes{design: d}, index: index, neighbors: neighbors}
}

// list returns the neighbours that the user does a job with.
func (u *user) list(j job) []uint32 {
	return slices.DeleteFunc(slices.Clone(u.neighbors), func(neighbor uint32) bool {
		return !u.roster.uses(u.index, neighbor, j)
	})
}

func (u *user) Answer(round int, message []byte, random *protocol.Random) ([]byte, error) {
	if round > 0 && !u.counts(u.index) {
		return nil, nil
	}
	body, err := unframe(message)
	if err != nil {
		return nil, err
	}
	if round == 0 {
		return u.report(body, random)
	}
	published, allowance, err := u.parseDownload(u.index, body)
	if err != nil {
		return nil, err
	}
	totals := u.count(context.Background(), published, u.list(counting), allowance)
	return frame(appendCount(nil, u.noisyCount(totals.Capped, allowance, random)))
}

func (u *user) report(setup []byte, random *protocol.Random) ([]byte, error) {
	public, err := u.parseSetup(setup)
	if err != nil {
		return nil, err
	}
	u.hashes = u.design.hashes(public)
	degree := u.noisyDegree(len(u.list(telling)), random)
	buckets := make([]int32, u.rowBuckets(u.index, degree))
	u.fill(buckets, u.index, u.list(publishing))
	u.addNoise(buckets, random)
	var stream bucketcode.Stream
	stream.Write(appendDegree(nil, degree))
	writeReport(&stream, buckets)
	return frame(stream.Finish())
}
