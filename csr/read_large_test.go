package csr

import (
	"bytes"
	"fmt"
	"runtime"
	"testing"

	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/testenv"
)

// Most edges of these files are packed as they are read. The twin numbers the nodes itself, and builds from a list.
func TestALargeFileGivesTheGraphOfItsEdges(t *testing.T) {
	const nodes, lines = 3000, 600_000
	spelt := func(format string, factor uint32) func(uint32) string {
		return func(v uint32) string { return fmt.Sprintf(format, factor*v) }
	}
	for name, test := range map[string]struct {
		from, to func(uint32) string
		banner   string
		options  ReadOptions
	}{
		"ids from 0":        {from: spelt("%d", 1), to: spelt("%d", 1)},
		"ids with gaps":     {from: spelt("%d", 7), to: spelt("%d", 7), options: ReadOptions{InputOrder: true}},
		"sparse ids":        {from: spelt("%d", 3000), to: spelt("%d", 3000)},
		"names":             {from: spelt("n%04d", 1), to: spelt("n%04d", 1)},
		"two spellings":     {from: spelt("%d", 1), to: spelt("%d.0", 1), options: ReadOptions{Columns: [2]string{"1", "2"}}},
		"two spaces of ids": {from: spelt("%d", 1), to: spelt("%d", 1), options: ReadOptions{Bipartite: true}},
		"KONECT's bip":      {from: spelt("%d", 3), to: spelt("%d", 1), banner: "% bip unweighted\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var shift uint32
			if test.options.Bipartite || test.banner != "" {
				shift = nodes
			}
			var ids [nodes][2]string
			for v := range uint32(nodes) {
				ids[v] = [2]string{test.from(v), test.to(v)}
			}
			random, file, edges := keyed.Key(1).Stream(), bytes.NewBufferString(test.banner), make([]Edge, lines)
			var loops int64
			var order []uint32
			seen := map[uint32]bool{}
			for at := range edges {
				reach := min(nodes, 10+at/180) // new ids come up until late in the file
				u, v := uint32(random.Below(reach)), uint32(random.Below(reach))
				file.WriteString(ids[u][0] + " " + ids[v][1] + "\n")
				edges[at] = Edge{u, v + shift}
				if u == v+shift {
					loops++
				}
				for _, node := range edges[at] {
					if !seen[node] {
						seen[node], order = true, append(order, node)
					}
				}
			}
			want := testenv.Must(FromEdges(nodes+int(shift), edges))
			if test.options.InputOrder {
				want = want.induce(order)
			}
			got, report, err := Read(t.Context(), file, "large", test.options)
			if err != nil || !sameGraph(got, want) {
				t.Fatalf("got another graph: %v, error %v", report, err)
			}
			// A repeat of "7 7.0" may be merged before it is known to be a loop.
			exactLoops := report.SelfLoops == loops || test.options.Columns[0] != ""
			if !exactLoops || report.SelfLoops+report.Duplicates+report.Edges != lines {
				t.Errorf("%v, where %d of %d lines are loops", report, loops, lines)
			}
		})
	}
}

// A bit for every id up to the largest would take 125 MB.
func TestSparseIDsTakeLittleMemory(t *testing.T) {
	var file bytes.Buffer
	for at := range 600_000 {
		fmt.Fprintln(&file, at%1000*999_999, at/1000*999_999)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	g, _, err := Read(t.Context(), &file, "sparse", ReadOptions{})
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err != nil || g.Nodes() != 1000 || taken > 80e6 {
		t.Errorf("error %v after allocating %d bytes", err, taken)
	}
}
