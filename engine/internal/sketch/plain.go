package sketch

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/sketch/kernel"
)

// rows is the published rows of the first users.
type rows struct {
	ends   []int // row k is values[ends[k]:ends[k+1]]
	values []int32
}

func (r *rows) row(k int) []int32 { return r.values[r.ends[k]:r.ends[k+1]] }

func (r *rows) add(buckets []int32) {
	if r.ends == nil {
		r.ends = []int{0}
	}
	r.values = append(r.values, buckets...)
	r.ends = append(r.ends, len(r.values))
}

// term returns what the pair of nodes j < k adds to a user's sum, by its definition.
func (h *hashes) term(published *rows, j, k int) int64 {
	own := published.row(k)
	if !h.fourCycles {
		bucket, sign := h.rowHash(k).Place(h.fingerprint(j), logOf(len(own)))
		return int64(sign * own[bucket])
	}
	if h.family(j) != h.family(k) {
		return 0
	}
	product := -int64(h.own)
	for t, bucket := range published.row(j) {
		product += int64(bucket) * int64(own[t])
	}
	return product
}

// count is the signed cap, one term at a time. Each neighbour has two allowances, one for each sign, and a term
// counts for as much as both its ends have left. If ctx ends, the result means nothing.
func (h *hashes) count(ctx context.Context, published *rows, list []uint32, allowance int64) (t kernel.Totals) {
	left := slices.Repeat([][2]int64{{allowance, allowance}}, len(list))
	for k := 0; k < len(list) && ctx.Err() == nil; k++ {
		for j := range k {
			term := h.term(published, int(list[j]), int(list[k]))
			side, sign := 0, int64(1)
			if term < 0 {
				side, sign = 1, -1
			}
			counted := min(sign*term, left[j][side], left[k][side])
			left[j][side] -= counted
			left[k][side] -= counted
			t.Raw += float64(term)
			t.Capped += float64(sign * counted)
		}
	}
	return t
}
