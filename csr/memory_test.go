package csr

import (
	"runtime"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/sysmem"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestWorkOnAGraphIsRefusedBeforeItAllocates(t *testing.T) {
	generator := Generator{Model: ErdosRenyi, Nodes: 100_000, Edges: 1000}
	g, ctx := testenv.Must(generator.Generate(t.Context())), sysmem.WithLimit(t.Context(), 1)
	for work, do := range map[string]func() error{
		"generating this graph":      func() error { _, err := generator.Generate(ctx); return err },
		"building the graph":         func() error { _, err := fromEdges(ctx, 100_000, nil); return err },
		"counting triangles exactly": func() error { _, err := g.Triangles(ctx, 1); return err },
		"counting 4-cycles exactly":  func() error { _, err := g.FourCycles(ctx, 1); return err },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := do()
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.HasPrefix(err.Error(), work+" needs about") || taken > 300_000 {
			t.Errorf("%s: error %v after allocating %d bytes", work, err, taken)
		}
	}
}
