package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

// workload is a kernel on data in L1, with the moduli and densities of a Google+-sized run at reduction 1000. An item
// is a pair of neighbours, a bit of a row, or an entry of a list or a matrix.
type workload struct {
	name  string
	items int
	// For each form, the arithmetic instructions that sixteen items need at its width; 0 where it has no such kernel.
	operations [4]int
	run        func()
}

// eachWorkload runs a benchmark for every kernel in every form that it has here.
func eachWorkload(b *testing.B, measure func(b *testing.B, w workload, form simd.Form)) {
	for _, form := range simd.Forms() {
		undo := simd.Use(form)
		for _, w := range workloads() {
			if w.operations[form] > 0 {
				b.Run("name="+w.name+"/form="+form.String(), func(b *testing.B) { measure(b, w, form) })
			}
		}
		undo()
	}
}

func workloads() []workload {
	const n, prime, groups, tenth = 1024, 107621, 10763, 1 << 32 / 10
	random := rand.New(rand.NewPCG(1, 2))
	moduli, long := NewModuli(prime, groups), NewModuli(8388617, 838862)
	hash, longHash, key := moduli.Hash(48271, 11), long.Hash(48271, 11), NewKey(random.Uint64())
	coin := key.Coin(1, tenth)
	ids, positions, at, out := Buffer(nil, n), Buffer(nil, n), Buffer(nil, n), Buffer(nil, n)
	lazy, _ := randomRow(random, groups, 0.13, 0.03)
	published, dense := make([]Row, prime), make(DenseRow, (groups+63)/64)
	for x := range ids {
		ids[x], positions[x] = random.Uint32N(prime), random.Uint32N(groups)
		published[ids[x]] = Row{moduli.Hash(1+random.IntN(prime-1), x), lazy}
	}
	lazy.Unpack(groups, dense)
	sums, x, words := make([]float64, n), make([]float64, n), make([]uint64, n/64)

	var band Band
	var tallies Tallies
	const sharers, length = 4, 512
	entries, counts := Buffer(nil, length), make([]uint32, groups)
	for x := range entries {
		entries[x] = positions[x]<<SharedShift | uint32(x<<SharedShift/length)
	}
	lists := []List{{entries, 1<<sharers - 1, 1 << 20, length}}
	tallies.Start(Block{Width: 1 << SharedShift, Shift: SharedShift}, tenth)
	for seat := range sharers {
		tallies.Seat(seat, NewKey(random.Uint64()), 1<<SharedShift)
	}
	var lister Lister
	for k := range n {
		published[k] = published[ids[k]]
	}
	lister.Load(&moduli, published, Block{Width: n, Shift: SharedShift}, true)
	return []workload{
		{"groups", n, [4]int{16 * 7, 2 * 11, 10, 4 * 9}, func() { moduli.Groups(&hash, ids, out) }},
		{"groupsLong", n, [4]int{0, 2 * 20, 17, 4 * 11}, func() { long.Groups(&longHash, ids, out) }},
		{"keptGroups", n, [4]int{16 * 15, 2 * 25, 0, 4 * 21}, func() { moduli.KeptGroups(&hash, &coin, ids, at, out) }},
		{"keptGroupsLong", n, [4]int{16 * 19, 2 * 34, 0, 4 * 23}, func() { long.KeptGroups(&longHash, &coin, ids, at, out) }},
		{"band", n * (n - 1) / 2, [4]int{16 * 17, 2 * 27, 25, 4 * 23}, func() { // keptGroups and lazyHits, for a whole user
			band.Load(&moduli, published, ids, key, tenth)
			for k := 1; k < n; {
				_, _, k = band.Rows(k, n)
			}
		}},
		{"lazyHits", n, [4]int{16 * 14, 2 * 16, 19, 4 * 14}, func() { lazy.Hits(positions, at, out) }},
		{"denseHits", n, [4]int{16 * 4, 2 * 8, 7, 16 * 3}, func() { dense.Hits(positions, at, out) }},
		{"list", n, [4]int{0, 2 * 26, 0, 4 * 22}, func() { lister.Append(out[:0], n/2, nil) }},
		{"toss", sharers * length, [4]int{16 * 13, 2 * 12, 13, 4 * 9}, func() { tallies.Add(lists) }},
		{"tally", n, [4]int{16}, func() { Tally(counts, positions) }},
		{"keep", n, [4]int{16 * 12, 2 * 12, 0, 4 * 10}, func() { coin.Keep(out[:copy(out, positions)]) }},
		{"fill", n, [4]int{16 * 12, 2 * 10, 0, 4 * 9}, func() { coin.Fill(words) }},
		{"ones", n, [4]int{8, 2 * 2, 0, 4 * 2}, func() { dense[:n/64].Ones(out) }},
		{"addScaled", n, [4]int{16 * 4, 4 * 4, 0, 8 * 4}, func() { AddScaled(sums, 2, x) }},
		{"span", n, [4]int{16 * 6, 4 * 6, 2 * 6, 8 * 7}, func() { Span(ids, 2, x, 3) }},
	}
}

func BenchmarkKernel(b *testing.B) {
	eachWorkload(b, func(b *testing.B, w workload, _ simd.Form) {
		for b.Loop() {
			w.run()
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*w.items), "ns/pair")
	})
}
