package noisy

import (
	"context"

	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
)

// lazyRows counts the flips among a list as if the graph had no edges, and then corrects for each edge in the list.
// An edge is held by its end of lower degree, so that no node holds more than √(2·edges).
type lazyRows struct {
	Rows
	// The other ends of node k's edges are ends[start[k]:start[k+1]]. Those from flipped[k] on are published as zeros.
	start, flipped []int
	ends           []uint32
}

func (r Rows) lazy(ctx context.Context, crew Crew) (lazyRows, error) {
	g, n := r.Graph, r.Graph.Nodes()
	l := lazyRows{r, make([]int, n+1), make([]int, n), make([]uint32, g.Edges())}
	degrees := make([]uint32, n)
	for k := range degrees {
		degrees[k] = uint32(len(g.Neighbors(k)))
	}
	rank := func(node uint32) uint64 { return uint64(degrees[node])<<32 | uint64(node) }
	work := func(k int) int64 { return 1 + int64(degrees[k]) }
	err := crew.Part(0.5).EachItem(ctx, n, work, func(_, k int) {
		own, held := rank(uint32(k)), 0
		for _, j := range g.Neighbors(k) {
			if rank(j) > own {
				held++
			}
		}
		l.start[k+1] = held
	})
	if err != nil {
		return l, err
	}
	for k := range n {
		l.start[k+1] += l.start[k]
	}
	return l, crew.Part(0.5).EachItem(ctx, n, work, func(_, k int) {
		own, front, back := rank(uint32(k)), l.start[k], l.start[k+1]
		for _, j := range g.Neighbors(k) {
			switch {
			case rank(j) < own:
			case r.Flip(max(k, int(j)), min(k, int(j))) == 0:
				l.ends[front] = j
				front++
			default:
				back--
				l.ends[back] = j
			}
		}
		l.flipped[k] = back
	})
}

func (l lazyRows) counter(ctx context.Context) Counter {
	const betweenLooks = 1024 // at ctx, since one hub can take minutes
	member := make([]uint8, l.Graph.Nodes())
	var users, places kernel.Tags
	var words []uint64
	return func(list []uint32) (ones int) {
		if len(list) > places.Len() {
			users, places = kernel.NewTags(2*len(list)), kernel.NewTags(2*len(list))
			words = make([]uint64, len(list)/32+1)
		}
		for x, k := range list { // the cache misses overlap here, and would not in the next loop
			users.Set(x, l.users.At(int(k)))
			places.Set(x, place(int(k)))
			member[k] = 1
		}
		for x, k := range list {
			if x%betweenLooks == betweenLooks-1 && ctx.Err() != nil {
				break
			}
			ones += places.Flips(words, users.At(x), 0, x, l.threshold)
			ones += members(l.ends[l.start[k]:l.flipped[k]], member) - members(l.ends[l.flipped[k]:l.start[k+1]], member)
		}
		for _, k := range list {
			member[k] = 0
		}
		return ones
	}
}

// members counts the nodes that are marked with a 1.
func members(nodes []uint32, member []uint8) (count int) {
	for ; len(nodes) >= 4; nodes = nodes[4:] {
		count += int(member[nodes[0]] + member[nodes[1]] + member[nodes[2]] + member[nodes[3]])
	}
	for _, j := range nodes {
		count += int(member[j])
	}
	return count
}
