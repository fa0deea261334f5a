package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

// BenchmarkKernel times each kernel on 1,024 items in L1, with the moduli and densities of a Google+-sized
// run at reduction 1000. An item is a pair of neighbours, a bit of a row, or an entry of a matrix.
func BenchmarkKernel(b *testing.B) {
	const n, prime, groups = 1024, 107621, 10763
	random := rand.New(rand.NewPCG(1, 2))
	moduli := NewModuli(prime, groups)
	hash, key := moduli.Hash(48271, 11), NewKey(random.Uint64())
	coin := key.Coin(1, 1<<32/10)
	ids, positions, at, out := Buffer(nil, n), Buffer(nil, n), Buffer(nil, n), Buffer(nil, n)
	for x := range ids {
		ids[x], positions[x] = random.Uint32N(prime), random.Uint32N(groups)
	}
	lazy, _ := randomRow(random, groups, 0.13, 0.03)
	dense, sums, x := make(DenseRow, (groups+63)/64), make([]float64, n), make([]float64, n)
	lazy.Unpack(groups, dense)
	words, counts := make([]uint64, n/64), make([]uint32, groups)
	for _, kernel := range []struct {
		name string
		run  func()
	}{
		{"groups", func() { moduli.Groups(&hash, ids, out) }},
		{"keptGroups", func() { moduli.KeptGroups(&hash, &coin, ids, at, out) }},
		{"lazyHits", func() { lazy.Hits(positions, at, out) }},
		{"denseHits", func() { dense.Hits(positions, at, out) }},
		{"keep", func() { coin.Keep(out[:copy(out, positions)]) }},
		{"tally", func() { Tally(counts, positions) }},
		{"fill", func() { coin.Fill(words) }},
		{"ones", func() { dense[:n/64].Ones(out) }},
		{"addScaled", func() { AddScaled(sums, 2, x) }},
		{"span", func() { Span(ids, 2, x, 3) }},
	} {
		for _, form := range simd.Forms() {
			undo := simd.Use(form)
			b.Run("name="+kernel.name+"/form="+form.String(), func(b *testing.B) {
				for b.Loop() {
					kernel.run()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/n, "ns/pair")
			})
			undo()
		}
	}
}
