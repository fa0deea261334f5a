package peak

import (
	"testing"
	"time"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/internal/simd"
)

// BenchmarkLimit sets the kernel that hashes pairs and tosses the server's coin beside as many vector additions as
// it has vector operations: 25 for eight pairs.
func BenchmarkLimit(b *testing.B) {
	if !simd.Vector() {
		b.Skip("needs AVX2")
	}
	const pairs, repeats, operations = 1024, 200000, 25
	moduli := kernel.NewModuli(107621, 10763)
	hash, coin := moduli.Hash(48271, 11), kernel.NewKey(1).Coin(1, 1<<32/10)
	ids, at, groups := kernel.Buffer(nil, pairs), kernel.Buffer(nil, pairs), kernel.Buffer(nil, pairs)
	for x := range ids {
		ids[x] = uint32(x * 101)
	}
	var limit, spent time.Duration
	for b.Loop() { // the two take turns, so that a machine whose speed drifts treats them alike
		start := time.Now()
		peak(repeats * pairs / 8 * operations / peakOperations)
		turn := time.Now()
		for range repeats {
			moduli.KeptGroups(&hash, &coin, ids, at, groups)
		}
		limit, spent = limit+turn.Sub(start), spent+time.Since(turn)
	}
	b.ReportMetric(float64(spent)/float64(b.N*pairs*repeats), "ns/pair")
	b.ReportMetric(float64(limit)/float64(spent), "of-limit")
}
