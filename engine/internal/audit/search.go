package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/grouprr/grouprr/internal/keyed"
)

// search tries lists of neighbours on one user. T is what the user does with a list.
type search[T any] struct {
	answer func(lists [][]uint32) ([]T, error)
	// judge compares two lists that differ by one neighbour. It returns more the nearer they come to a violation.
	judge func(list []uint32, added uint32, without, with T) float64
}

// exhaust compares every two neighbouring lists of the given nodes.
func (s search[T]) exhaust(nodes []uint32) error {
	lists := make([][]uint32, 1<<len(nodes))
	for set := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 1 {
				lists[set] = append(lists[set], node)
			}
		}
	}
	outcomes, err := s.answer(lists)
	if err != nil {
		return err
	}
	for set, list := range lists {
		for bit, node := range nodes {
			if set>>bit&1 == 0 {
				s.judge(list, node, outcomes[set], outcomes[set|1<<bit])
			}
		}
	}
	return nil
}

// including returns a copy of an ascending list with one more node.
func including(list []uint32, node uint32) []uint32 {
	at, _ := slices.BinarySearch(list, node)
	return slices.Insert(slices.Clone(list), at, node)
}

// excluding returns a copy of a list without a node.
func excluding(list []uint32, node uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(list), func(other uint32) bool { return other == node })
}

// best adds a node to each of some ascending lists, and returns the index of the list that is judged the highest.
func (s search[T]) best(lists [][]uint32, added uint32) (int, error) {
	var pairs [][]uint32
	for _, list := range lists {
		pairs = append(pairs, list, including(list, added))
	}
	outcomes, err := s.answer(pairs)
	if err != nil {
		return 0, err
	}
	best, highest := 0, -1.0
	for at, list := range lists {
		if score := s.judge(list, added, outcomes[2*at], outcomes[2*at+1]); score > highest {
			best, highest = at, score
		}
	}
	return best, nil
}

// climb is a guided search, for a graph that is too large to exhaust.
type climb struct {
	// The list is the first size nodes of order, and the rest are their replacements.
	order  []uint32
	size   int
	added  uint32
	rounds int
}

// mutations is the number of swaps that a round of a climb tries.
const mutations = 16

// climb keeps the best of each round of swaps.
func (s search[T]) climb(ctx context.Context, c climb, random *keyed.Stream) error {
	for range c.rounds {
		var swaps [mutations][2]int // the first swaps nothing
		var lists [][]uint32
		for m := range swaps {
			if m > 0 {
				swaps[m] = [2]int{random.Below(c.size), c.size + random.Below(len(c.order)-c.size)}
			}
			list := slices.Clone(c.order[:c.size])
			list[swaps[m][0]] = c.order[swaps[m][1]]
			slices.Sort(list)
			lists = append(lists, list)
		}
		best, err := s.best(lists, c.added)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		in, out := swaps[best][0], swaps[best][1]
		c.order[in], c.order[out] = c.order[out], c.order[in]
	}
	return nil
}
