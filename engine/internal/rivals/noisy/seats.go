package noisy

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
)

// Seats returns the seat of each user, given the user in each seat.
func Seats(users []uint32) []uint32 {
	seats := make([]uint32, len(users))
	for seat, user := range users {
		seats[user] = uint32(seat)
	}
	return seats
}

// InTeams returns the matrix whose node i is users[i], with nothing published within teams. The coins must be in that
// order already. Published and Counters do not apply to it.
func (r Rows) InTeams(ctx context.Context, crew Crew, users []uint32, teams Teams) (Rows, error) {
	g, seats := r.Graph, Seats(users)
	r.teams, r.seated = teams, make([][]uint32, len(users))
	space := huge.Make[uint32](int(2 * g.Edges()))
	for user, seat := range seats {
		degree := len(g.Neighbors(user))
		r.seated[seat], space = space[:degree], space[degree:]
	}
	sorters := make([]sorter, crew.Workers)
	work := func(user int) int64 { return 4 + int64(len(g.Neighbors(user))) }
	return r, crew.EachItem(ctx, len(users), work, func(worker, user int) {
		sorters[worker].sort(r.seated[seats[user]], g.Neighbors(user), seats)
	})
}

// Neighbors returns the true neighbours of a node of the matrix, in ascending order.
func (r Rows) Neighbors(i int) []uint32 {
	if r.seated != nil {
		return r.seated[i]
	}
	return r.Graph.Neighbors(i)
}

// sorter sorts random seats in linear time. They are spread evenly, so dealing them into as many ranges as there are
// seats to sort leaves an insertion sort almost nothing to do.
type sorter struct{ starts []uint32 }

// sort fills sorted with the seats of some users.
func (s *sorter) sort(sorted, users, seats []uint32) {
	perSeat := uint64(len(users)) << 32 / uint64(len(seats))
	rangeOf := func(seat uint32) uint64 { return uint64(seat) * perSeat >> 32 }
	starts := slices.Grow(s.starts[:0], len(users)+1)[:len(users)+1]
	s.starts = starts
	clear(starts)
	for _, user := range users {
		starts[rangeOf(seats[user])+1]++
	}
	var before uint32
	for x, count := range starts {
		before += count
		starts[x] = before
	}
	for _, user := range users {
		seat := seats[user]
		next := &starts[rangeOf(seat)]
		sorted[*next] = seat
		*next++
	}
	for x, seat := range sorted {
		for ; x > 0 && sorted[x-1] > seat; x-- {
			sorted[x] = sorted[x-1]
		}
		sorted[x] = seat
	}
}
