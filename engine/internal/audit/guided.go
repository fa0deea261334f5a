package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// The effort of a guided search: nodes to add, and for each start, rounds of so many mutations.
const (
	targets   = 3
	rounds    = 8
	mutations = 16
)

// climb searches lists of about the probe's size, on a graph too large to exhaust. It adds the nodes with the
// most hits, starts from lists made of their partners and of everyone else, and keeps the best of each round
// of swaps.
func (s *search) climb(ctx context.Context) error {
	nodes, random := s.Candidates, (*ledger.Source)(cmp.Or(s.Random, protocol.NewRandom(s.Setting.Seed))).Stream()
	partners := make([][]uint32, slices.Max(nodes)+1)
	copy(partners, s.Partners)
	size := min(s.Size, len(nodes)-2)
	for _, added := range busiest(nodes, partners) {
		var friends, strangers []uint32
		for _, x := range random.Permutation(len(nodes)) {
			if node := nodes[x]; slices.Contains(partners[added], node) {
				friends = append(friends, node)
			} else if node != added {
				strangers = append(strangers, node)
			}
		}
		for _, order := range [][]uint32{slices.Concat(friends, strangers), slices.Concat(strangers, friends)} {
			if err := cmp.Or(ctx.Err(), s.climbFrom(order, size, added, random)); err != nil {
				return err
			}
		}
	}
	return nil
}

func busiest(nodes []uint32, partners [][]uint32) []uint32 {
	return slices.SortedStableFunc(slices.Values(nodes), func(a, b uint32) int {
		return cmp.Or(len(partners[b])-len(partners[a]), cmp.Compare(b, a))
	})[:targets]
}

// climbFrom treats the first size nodes of order as the list, and the rest as its replacements.
func (s *search) climbFrom(order []uint32, size int, added uint32, random *keyed.Stream) error {
	for range rounds {
		var swaps [mutations][2]int // the first swaps nothing
		var lists [][]uint32
		for m := range swaps {
			if m > 0 {
				swaps[m] = [2]int{random.Below(size), size + random.Below(len(order)-size)}
			}
			list := slices.Clone(order[:size])
			list[swaps[m][0]] = order[swaps[m][1]]
			slices.Sort(list)
			at, _ := slices.BinarySearch(list, added)
			lists = append(lists, list, slices.Insert(slices.Clone(list), at, added))
		}
		outcomes, err := s.answer(lists)
		if err != nil {
			return err
		}
		best, worst := swaps[0], -1.0
		for m, swap := range swaps {
			if ratio := s.judge(lists[2*m], added, outcomes[2*m], outcomes[2*m+1]); ratio > worst {
				best, worst = swap, ratio
			}
		}
		order[best[0]], order[best[1]] = order[best[1]], order[best[0]]
	}
	return nil
}
