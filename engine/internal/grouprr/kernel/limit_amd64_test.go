package kernel

import (
	"testing"
	"time"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel/peak"
	"github.com/grouprr/grouprr/internal/simd"
)

// BenchmarkLimit sets each kernel beside as many independent additions as it has arithmetic instructions.
func BenchmarkLimit(b *testing.B) {
	eachWorkload(b, func(b *testing.B, w workload, form simd.Form) {
		repeats := 100_000_000 / w.items
		var limit, spent time.Duration
		for b.Loop() { // the two take turns, so that a machine whose speed drifts treats them alike
			start := time.Now()
			peak.Add(form, repeats*w.items/16*w.operations[form])
			turn := time.Now()
			for range repeats {
				w.run()
			}
			limit, spent = limit+turn.Sub(start), spent+time.Since(turn)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(spent)/float64(b.N*repeats*w.items), "ns/pair")
		b.ReportMetric(float64(limit)/float64(spent), "of-limit")
	})
}
