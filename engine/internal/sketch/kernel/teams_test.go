package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectEqualsTheDefinition(t *testing.T) {
	eachCase(t, []int{0, 1, 2, 3}, func(t *testing.T, random *rand.Rand, list []uint32, kept int) {
		for at := range list {
			list[at] = random.Uint32()
		}
		c := NewCircle(random.Uint64())
		arcs := []Arc{{From: 7}, {From: 7, Width: math.MaxUint32}, {From: random.Uint32(), Width: random.Uint32()}}
		if len(list) > 0 { // arcs that just hold a node, and that just miss it
			place := c.Place(list[len(list)-1])
			arcs = append(arcs, Arc{From: place, Width: 1})
			arcs = append(arcs, Arc{From: place - 5, Width: 5}, Arc{From: place + 1, Width: 5})
		}
		list = append(list, list...)[:len(list)] // a kernel that read too far would select some twice
		for _, arc := range arcs {
			want := slices.Repeat([]uint32{9}, kept)
			end := kept + len(list) + selectLanes
			room := slices.Repeat([]uint32{canary}, end+selectLanes)
			got := c.Select(append(room[:0:end], want...), list, arc)
			if slices.ContainsFunc(room[end:], func(value uint32) bool { return value != canary }) {
				t.Fatalf("%d nodes, %+v: wrote past the room for them: %v", len(list), arc, room[end:])
			}
			for _, node := range list {
				if (uint64(c.Place(node))+1<<32-uint64(arc.From))%(1<<32) < uint64(arc.Width) {
					want = append(want, node)
				}
			}
			if !slices.Equal(got, want) {
				t.Fatalf("%d nodes, %+v: got %v, want %v", len(list), arc, got, want)
			}
		}
	})
}

// An estimate is unbiased if the teams of any four nodes are independent. Nodes with nearly the same bits are the
// hard case. A right hash passes the bound, which is Laurent and Massart's, with probability below 10⁻⁶.
func TestPlacesOfFourNodesAreIndependent(t *testing.T) {
	const teams, cases, draws = 6, 6 * 6 * 6 * 6, 400_000
	random := rand.New(rand.NewPCG(1, 2))
	for _, nodes := range [][4]uint32{
		{0, 1, 2, 3}, {5, 6, 7, 8}, {0, 1 << 16, 1 << 17, 3 << 16}, {0, 1 << 24, 1 << 25, 3 << 24},
	} {
		var seen [cases]float64
		for range draws {
			c, at := NewCircle(random.Uint64()), uint64(0)
			for _, node := range nodes {
				at = at*teams + uint64(c.Place(node))*teams>>32
			}
			seen[at]++
		}
		var statistic float64
		expected, x := float64(draws)/cases, math.Log(1e6)
		for _, times := range seen {
			statistic += (times - expected) * (times - expected) / expected
		}
		if statistic > cases+2*math.Sqrt(cases*x)+2*x {
			t.Errorf("nodes %v: χ² is %.0f over %d cases", nodes, statistic, cases)
		}
	}
}
