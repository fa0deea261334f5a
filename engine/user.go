package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/keyed"
)

// User is one participant of the literal protocol. It knows its own neighbours, the plan, and the messages
// that it is given. Call Report, then Count.
type User struct {
	plan      *Plan
	keys      mech.Keys
	index     int
	neighbors []uint32

	reported   bool
	publicSeed keyed.Key
	degree     int32    // as published
	row        []uint32 // the ones that it published
}

// NewUser returns user index for a trial. neighbors are all its neighbours, in ascending order.
func (p *Plan) NewUser(trial, index int, neighbors []uint32) (*User, error) {
	if err := p.checkUser(index); err != nil {
		return nil, err
	}
	for x, v := range neighbors {
		if int(v) == index || int(v) >= p.protocol.Mechanism.Users || x > 0 && v <= neighbors[x-1] {
			return nil, fmt.Errorf("user %d: neighbour %d is the user itself, out of range or out of order", index, v)
		}
	}
	return &User{plan: p, keys: p.keys(trial), index: index, neighbors: slices.Clone(neighbors)}, nil
}

func (p *Plan) checkUser(index int) error {
	if users := p.protocol.Mechanism.Users; index < 0 || index >= users {
		return fmt.Errorf("there is no user %d among %d", index, users)
	}
	return nil
}

func (u *User) low() []uint32 {
	below, _ := slices.BinarySearch(u.neighbors, uint32(u.index))
	return u.neighbors[:below]
}

// Report answers the server's setup message with round 1: the noisy degree and the randomized row.
func (u *User) Report(setup []byte) ([]byte, error) {
	protocol := u.plan.protocol
	m, format := &protocol.Mechanism, protocol.Format()
	opened, err := bitset.Open(setup)
	if err != nil {
		return nil, err
	}
	users, seed, err := format.ParseSetup(opened.Header)
	if err != nil {
		return nil, err
	}
	if users != m.Users {
		return nil, fmt.Errorf("the server announces %d users, but the plan has %d", users, m.Users)
	}

	if protocol.SharesDegrees() {
		u.degree = u.keys.NoisyDegree(u.index, len(u.low()), protocol.DegreeBudget)
	}
	members, hash := make([]int, m.RowLength(u.index)), m.Hash(seed, u.index)
	for _, j := range u.low() {
		members[m.Position(hash, int(j))]++
	}
	u.reported, u.publicSeed, u.row = true, seed, nil
	for position, count := range members {
		if u.keys.Row(u.index).Coin(uint32(u.index), m.Threshold(count)).Toss(uint32(position)) {
			u.row = append(u.row, uint32(position))
		}
	}
	var rows bitset.Rows
	rows.Add(len(members), u.row)
	return u.plan.config.Codec.Encode(nil, format.Report(nil, u.degree), &rows)
}

// Count answers the server's download message with round 2: the user's noisy count.
func (u *User) Count(download []byte) ([]byte, error) {
	if !u.reported {
		return nil, errors.New("a user must report before it counts")
	}
	seen, err := u.open(download)
	if err != nil {
		return nil, err
	}
	protocol := u.plan.protocol
	user := release.User{Index: u.index, Limit: seen.limit}
	var count float64
	if protocol.FourCycles {
		count, user.Influence = seen.cycles(u.index, u.neighbors)
	} else {
		count = seen.triangles(&user, u.low())
	}
	count += protocol.Release.Scale(&protocol.Setting, &user) * protocol.Release.Traits().Noise.Draw(u.keys.Noise(u.index))
	return u.plan.config.Codec.Encode(nil, message.Count(nil, count), nil)
}

// open decodes a download into the user's view of the graph.
func (u *User) open(download []byte) (*view, error) {
	protocol := u.plan.protocol
	m, visible := &protocol.Mechanism, protocol.Visible(u.index)
	opened, err := bitset.Open(download)
	if err != nil {
		return nil, err
	}
	limit, degrees, err := protocol.Format().ParseDownload(opened.Header, visible)
	if err != nil {
		return nil, err
	}
	if !protocol.Release.Traits().Planned {
		limit = protocol.Release.Limiter(&protocol.Setting, nil)(u.index, u.degree)
	}
	layout := protocol.Gate.Layout(m, visible, u.row)
	lengths := make([]int, layout.Rows())
	for r := range lengths {
		_, lengths[r] = layout.Row(r)
	}
	rows, err := opened.Rows(lengths)
	if err != nil {
		return nil, err
	}
	seen := &view{protocol: protocol, limit: limit, ones: make([][]int, visible)}
	for k, degree := range degrees {
		seen.hashes, seen.offsets = append(seen.hashes, m.Hash(u.publicSeed, k)), append(seen.offsets, m.Offset(float64(degree)))
	}
	for r := range lengths {
		k, _ := layout.Row(r)
		for _, x := range rows.Ones(r) {
			seen.ones[k] = append(seen.ones[k], layout.Position(int(x)))
		}
	}
	return seen, nil
}
