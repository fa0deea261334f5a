package fast

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/internal/shard"
)

// liftedPairs is the pairs whose bit is 1 only because of the neighbours of the row's owner. Each pair is listed at
// both its nodes. There are no more of them than edges, in expectation.
type liftedPairs struct {
	start    []int // node u's partners are partners[start[u]:start[u+1]], in ascending order
	partners []uint32
}

func (r *Round) liftedPairs(ctx context.Context) (*liftedPairs, error) {
	n := r.Mechanism.Users
	below := make([][]uint32, n)
	err := shard.Each(ctx, r.Workers, n, shard.Even, func(_ int, owners shard.Range) error {
		var groups, nodes []uint32
		for k := owners.From; k < owners.To; k++ {
			groups = slices.AppendSeq(groups[:0], r.rows[k].Lazy.Lifted)
			nodes = r.moduli.LiftedNodes(nodes[:0], &r.rows[k].Hash, k, groups)
			below[k] = slices.Clone(nodes)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	p := &liftedPairs{start: make([]int, n+1)}
	for k, nodes := range below {
		p.start[k+1] = len(nodes)
		for _, u := range nodes {
			p.start[u+1]++
		}
	}
	for u := range n {
		p.start[u+1] += p.start[u]
	}
	p.partners = make([]uint32, p.start[n])
	next := make([]int, n)
	for k, nodes := range below {
		if k%(1<<12) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		next[k] = p.start[k] + copy(p.partners[p.start[k]:], nodes)
		for _, u := range nodes {
			p.partners[next[u]] = uint32(k)
			next[u]++
		}
	}
	return p, nil
}

// within returns node u's partners among a block's columns.
func (p *liftedPairs) within(u int, c *columns) []uint32 {
	partners := p.partners[p.start[u]:p.start[u+1]]
	from, _ := slices.BinarySearch(partners, uint32(c.from))
	to, _ := slices.BinarySearch(partners, uint32(c.to))
	return partners[from:to]
}
