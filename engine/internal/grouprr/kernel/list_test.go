package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListerEqualsTheDefinition(t *testing.T) {
	var lister Lister // one for all cases, as a worker has
	published := make([]Row, narrowPrimes)
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		p := []int{5003, 107621, 1048573}[n%3]
		groups := (p-1)/[]int{1, 3, 10, 700}[random.IntN(4)] + 1
		moduli := NewModuli(p, groups)
		if !moduli.HasLister() {
			t.Skip("only the vector forms have a lister")
		}
		block := Block{Width: uint32(min(max(1, n), 1<<SharedShift)), Shift: SharedShift}
		if n <= 64 && n%2 == 0 { // so narrow that the floatBias stays in an entry
			block.Shift = 6
		}
		block.First = []uint32{1, uint32(p) - block.Width - 1}[random.IntN(2)]
		end, threshold, positions := block.First+block.Width, random.Uint32(), random.IntN(3) > 0
		nodes := []uint32{block.First - 1, block.First, block.First + random.Uint32N(block.Width), end - 1, end, uint32(p - 1)}
		publish := func(k uint32) {
			noise := NewKey(random.Uint64()).Coin(k, threshold)
			published[k] = Row{moduli.Hash(1+random.IntN(p-1), random.IntN(p)), NewLazyRow(noise, nil, nil)}
		}
		publish(uint32(p - 1))
		for k := block.First - 1; k <= end; k++ {
			publish(k)
		}
		lister.Load(&moduli, published, block, positions)
		lister.entries = guarded(t, int(block.Width), index)
		for _, node := range nodes {
			var lifted []uint32
			want, wantLower := []uint32{canary}, 0
			for v := block.First; v < end; v++ {
				row := &published[max(node, v)]
				position := uint32((int(row.Hash.theta)*int(min(node, v)) + int(row.Hash.phi)) % p % groups)
				if v != node && random.IntN(9) == 0 {
					lifted = append(lifted, v)
				}
				if v != node && (row.Lazy.noise.Toss(position) || slices.Contains(lifted, v)) {
					want = append(want, uint32(one(positions))*position<<block.Shift|(v-block.First))
					wantLower += one(v < node)
				}
			}
			got, lower := lister.Append([]uint32{canary}, node, lifted)
			equal(t, "entries", got, want)
			if lower != wantLower {
				t.Fatalf("node %d has %d entries below it in %+v, want %d", node, lower, block, wantLower)
			}
		}
	})
}
