package edgeset

import (
	"math"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/testenv"
)

func ignore(float64) {}

func TestASetHoldsWhatSortingGives(t *testing.T) {
	random := keyed.Key(1).Stream()
	below := func(n int) uint32 { return uint32(random.Below(n)) }
	draws := map[string]func(at int) Key{
		"many repeats": func(int) Key { return Pair(below(700), below(700)) },
		"sparse":       func(int) Key { return Pair(below(1<<26), 5+below(1<<26)) },
		"ascending":    func(at int) Key { return Pair(uint32(at/7), uint32(at%7/2)) },
		"one key":      func(int) Key { return Pair(3, 3) },
		"the extremes": func(int) Key { return Pair(below(2)*math.MaxUint32, below(2)*math.MaxUint32^below(1000)) },
		"all bits":     func(int) Key { return Key(random.Uint64()) },
	}
	swap := func(keys []Key) []Key {
		for at, key := range keys {
			u, v := key.Nodes()
			keys[at] = Pair(v, u/2)
		}
		return keys
	}
	for name, draw := range draws {
		for _, count := range []int{0, 1, 2, 600, 3*leastBuffer + 1} {
			for _, relabel := range []bool{false, true} {
				random = keyed.Key(count).Stream()
				var set Set
				var want, got []Key
				for at := range count {
					want = append(want, draw(at))
					set.Add(want[at])
				}
				if relabel {
					swap(want)
					testenv.Must(0, set.Relabel(t.Context(), swap, ignore))
				}
				sorted := testenv.Must(set.Merge(t.Context(), ignore))
				testenv.Must(0, sorted.Each(t.Context(), func(keys []Key) { got = append(got, keys...) }))
				slices.Sort(want)
				if want = slices.Compact(want); !slices.Equal(got, want) || sorted.Len() != int64(len(want)) {
					t.Errorf("%s, %d keys, relabelled %v: got %d keys that are not the %d wanted", name, count, relabel, len(got), len(want))
				}
			}
		}
	}
}
