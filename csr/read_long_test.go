package csr

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// A line that grows may allocate only a small multiple of its added length.
func TestMemoryFollowsTheLengthOfALine(t *testing.T) {
	for _, c := range []struct {
		start, again string
		options      ReadOptions
	}{
		{again: "1,2,"},
		{start: pawText, again: "1 2 "},
		{start: "source,target\n\"", again: "a,"},
		{again: "1,2,", options: ReadOptions{Columns: [2]string{"1", "2"}}},
		{again: "1,2,", options: ReadOptions{Format: AdjacencyList}},
		{again: "1,0,", options: ReadOptions{Format: "matrix"}},
		{start: "2 1\n", again: "2 2 ", options: ReadOptions{Format: METIS}},
		{start: "*Vertices 2\n*Edgeslist\n", again: "1 2 "},
		{start: market + "2 2 1\n", again: "1 2 "},
		{start: "p edge 2 1\ne ", again: "1 2 "},
	} {
		const short, long, perByte = 2_500_000, 5_000_000, 20
		use := func(size int) uint64 {
			content := c.start + strings.Repeat(c.again, size/len(c.again))
			return allocated(func() { _, _, _ = read("g", content, c.options) })
		}
		if less, more := use(short), use(long); more > less+perByte*(long-short) {
			t.Errorf("%q%s…: %d bytes allocated for %d of text, and %d for %d", c.start, c.again, less, short, more, long)
		}
	}
}

func TestAnEdgeIndexMayHaveRowsBeyondTheLimitOnALine(t *testing.T) {
	const edges, width = 700_000, 100
	row := func(ids ...int) io.Reader {
		var text strings.Builder
		for _, id := range ids {
			fmt.Fprintf(&text, "%*d", width, id)
		}
		return io.LimitReader(&repeated{text: text.String()}, edges*width)
	}
	file := func() io.Reader { return io.MultiReader(row(1, 1, 2, 3), strings.NewReader("\n"), row(2, 3, 3, 4)) }
	var a attempt
	if _, _, err := Read(t.Context(), file(), "g", a.options); err == nil || !a.follow(err.Error()) {
		t.Fatalf("got %v", err)
	}
	g, report, err := Read(t.Context(), file(), "g", a.options)
	if err != nil || spell(g) != paw || report.Duplicates != edges-4 {
		t.Fatalf("got %v, %v", report, err)
	}
}
