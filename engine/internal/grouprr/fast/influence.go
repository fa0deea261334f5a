package fast

import (
	"context"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/shard"
)

// triangleInfluence finds, for each list, the extremes over all v below the user of Σ x(u,v) over its
// neighbours u. That is exact, and costs edges × nodes probes if done pair by pair. Instead the published
// graph is laid out as lists of ones, a block of columns at a time, and each user goes along its neighbours'
// lists only. Where the server tosses coins, users do so in crowds. The columns of a user's own neighbours give
// its hits as well.
func (r *Round) triangleInfluence(ctx context.Context, lists Lists) (_ survey, err error) {
	n, workers := r.Mechanism.Users, shard.Workers(r.Workers)
	s := &sweep{Round: r, lists: lists, walks: make([]walk, lists.Len())}
	s.found = survey{influence: make([]release.Influence, lists.Len()), hitEnds: make([]int, lists.Len())}
	lastUser := make([]uint32, n) // the largest user that has each node as a neighbour
	for x := range lists.Len() {
		i, neighbors := lists.At(x)
		for _, u := range neighbors {
			lastUser[u] = uint32(i)
		}
		s.walks[x].left = len(neighbors)
		s.total += float64(i) * float64(len(neighbors))
	}
	sweepBlock := s.byUser
	if r.Gate.Coin != 0 {
		if s.crowds, err = newCrowds(ctx, lists, n, workers); err != nil {
			return survey{}, err
		}
		sweepBlock = s.byCrowd
	}
	tilers, err := r.newTilers(ctx)
	if err != nil {
		return survey{}, err
	}
	block := newColumns(&r.Setting)
	s.block, s.sweepers = block, make([]sweeper, workers)
	for w := range workers {
		s.sweepers[w].Round = r
	}
	for block.from = (n - 1) >> block.shift << block.shift; block.from >= 0 && err == nil; block.from -= 1 << block.shift {
		block.to = min(n, block.from+1<<block.shift)
		for w := range tilers {
			tilers[w].start(block)
		}
		wanted := func(u int) bool { return u < n && int(lastUser[u]) > block.from }
		err = shard.Run(ctx, workers, len(block.tiles), func(worker, index int) error {
			tilers[worker].build(block, index, wanted)
			return nil
		})
		if err == nil {
			err = sweepBlock(ctx)
		}
	}
	return s.found, err
}

// sweep is one search for the influences, at its current block.
type sweep struct {
	*Round
	lists    Lists
	crowds   []crowd
	block    *columns
	sweepers []sweeper
	found    survey
	walks    []walk
	total    float64 // of work, over all blocks
}

// walk is how far the blocks, which come from the last to the first, have gone down one list.
type walk struct {
	left  int     // the neighbours not yet passed
	above float64 // the sum of σ over the others
}

func (s *sweep) work(x int) int64 {
	i, neighbors := s.lists.At(x)
	return int64(len(neighbors)) * int64(s.block.below(i))
}

func (s *sweep) reportWork(work int64) { s.Done(influenceShare * float64(work) / max(1, s.total)) }

func (s *sweep) byUser(ctx context.Context) error {
	return shard.Each(ctx, s.Workers, s.lists.Len(), s.work, func(worker int, span shard.Range) error {
		for x := span.From; x < span.To; x++ {
			if s.work(x) > 0 {
				i, neighbors := s.lists.At(x)
				s.widen(x, s.sweepers[worker].tallyUser(s.block, i, neighbors))
			}
		}
		s.reportWork(span.Work)
		return nil
	})
}

func (s *sweep) byCrowd(ctx context.Context) error {
	return shard.Run(ctx, s.Workers, len(s.crowds), func(worker, task int) error {
		c, w := &s.crowds[task], &s.sweepers[worker]
		seats := w.tallyCrowd(s.block, s.lists, c)
		var work int64
		for seat, x := range c.members {
			if seats>>seat&1 == 1 {
				s.widen(int(x), w.tallies.Counts(seat))
				work += s.work(int(x))
			}
		}
		s.reportWork(work)
		return nil
	})
}

// widen takes the block's columns below the user into list x's influence, given each one's hits with the neighbours.
// Column v owes σ_v for each neighbour below it and σ_u for each neighbour u above it, so between two neighbours
// only σ_v varies.
func (s *sweep) widen(x int, hits []uint32) {
	_, neighbors := s.lists.At(x)
	first, influence, w := s.block.from, s.found.influence[x], s.walks[x]
	widen := func(from, to, below int) {
		if from < to {
			low, high := kernel.Span(hits[from-first:to-first], s.Weight, s.offsets[from:to], float64(below))
			influence.Low, influence.High = min(influence.Low, low-w.above), max(influence.High, high-w.above)
		}
	}
	end := first + len(hits)
	for ; w.left > 0 && int(neighbors[w.left-1]) >= first; w.left-- {
		u := int(neighbors[w.left-1])
		widen(u+1, end, w.left)
		widen(u, u+1, w.left-1)
		s.found.hitEnds[x] += int(hits[u-first])
		w.above, end = w.above+s.offsets[u], u
	}
	widen(first, end, w.left)
	s.found.influence[x], s.walks[x] = influence, w
}
