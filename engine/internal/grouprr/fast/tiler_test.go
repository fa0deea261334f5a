package fast

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/download"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestTheListerBuildsTheTilesThatRowsDo(t *testing.T) {
	const n = 4500 // two blocks, and a last tile that is not full
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: n, Edges: 60_000, Seed: 1}.Generate(t.Context()))
	wanted := func(u int) bool { return u < n && u%5 != 0 }
	for _, coin := range []uint32{0, 1 << 30} {
		setting := release.Setting{
			Mechanism: testenv.Must(mech.GRR(n, 7, 2)), Gate: download.Gate{Coin: coin}, DegreeBudget: 1,
		}
		p := &scheme.Scheme{Setting: setting, Release: release.Smooth{}}
		r := testenv.Must(Publish(t.Context(), p, g, mech.NewKeys(1, 0), Options{}))
		listing, byRows := testenv.Must(r.newTilers(t.Context()))[0], tiler{prober: prober{Round: r}}
		if listing.lifted == nil {
			t.Skip("only the vector forms have a lister")
		}
		c := newColumns(&setting)
		for c.from = 0; c.from < n; c.from += 1 << c.shift {
			c.to = min(n, c.from+1<<c.shift)
			listing.start(c)
			for index := range c.tiles {
				byRows.build(c, index, wanted)
				want := tile{lists: c.tiles[index].lists, entries: slices.Clone(c.tiles[index].entries)}
				listing.build(c, index, wanted)
				if got := &c.tiles[index]; got.lists != want.lists || !slices.Equal(got.entries, want.entries) {
					t.Fatalf("coin %d: tile %d differs in the block from %d", coin, index, c.from)
				}
			}
		}
	}
}
