package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestTalliesEqualTheDefinition(t *testing.T) {
	var tallies Tallies // one for all cases, as a worker has
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		block := Block{First: 5_000_000, Width: uint32(min(max(1, n), 1<<SharedShift)), Shift: SharedShift}
		threshold := []uint32{1 << 32 / 10, 1<<32 - 1, random.Uint32()}[n%3]
		tallies.Start(block, threshold)
		var servers [Sharers]Key
		var want [Sharers][]uint32
		for seat := range Sharers {
			width := []int{int(block.Width), 1 + random.IntN(int(block.Width))}[seat%2]
			servers[seat], want[seat] = NewKey(random.Uint64()), make([]uint32, width)
			tallies.Seat(seat, servers[seat], width)
		}
		var lists []List
		for list := range listsTouched + 2*listsAhead {
			node, seats := block.First-2+random.Uint32N(block.Width+4), random.Uint64()>>random.IntN(70)
			var entries []uint32
			lower := 0
			for column := range block.Width {
				if block.First+column == node || list%2 == 0 && random.IntN(4) > 0 {
					continue
				}
				position := random.Uint32() >> block.Shift
				entries, lower = append(entries, position<<block.Shift|column), lower+one(block.First+column < node)
				for seat, counts := range &want {
					if seats>>seat&1 == 1 && int(column) < len(counts) && servers[seat].Coin(max(node, block.First+column), threshold).Toss(position) {
						counts[column]++
					}
				}
			}
			if seats != 0 {
				lists = append(lists, List{guarded(t, len(entries), func(x int) uint32 { return entries[x] }), seats, node, uint32(lower)})
			}
		}
		tallies.Add(lists)
		if threshold == 1<<32-1 && block.Width > 2 && tallies.flushed == 0 {
			t.Fatal("no stretch filled, so this case does not test the flush")
		}
		for seat, counts := range &want {
			equal(t, "counts", tallies.Counts(seat), counts)
		}
	})
}
