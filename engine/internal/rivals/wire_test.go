package rivals

import (
	"math"
	"testing"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// The reference encodes whole messages: the one that all users get, or those of evenly spaced users.
func TestSampledDownloadsAreNearWholeOnes(t *testing.T) {
	const spaced = 20
	for _, test := range []struct {
		nodes int
		all   bool
	}{{400, false}, {2000, false}, {2600, true}} {
		g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: test.nodes, Edges: 10000, Seed: 1}.Generate(t.Context()))
		trial := &protocol.Trial{Graph: g, Machine: protocol.Machine{Workers: 2}}
		s := rowMeter{protocol.Setting{Nodes: test.nodes, Seed: 1}, trial, noisy.NewResponse(1)}
		rows := noisy.Rows{Coins: drawCoins(s.Setting, 0, 0, s.response), Graph: g}
		for _, s.Codec = range []bitset.Codec{bitset.Rice, bitset.Roaring} {
			var sent batch
			var want float64
			for user := range test.nodes {
				if step := test.nodes / spaced; !test.all && user%step == step/2 {
					want += testenv.Must(sent.encodedSize(s.Codec)).Bytes / spaced
				}
				sent.add(rows, user, user)
			}
			if test.all {
				want = testenv.Must(sent.encodedSize(s.Codec)).Bytes
			}
			slack := 0.005 * want // for the spacing
			if s.Codec == bitset.Roaring {
				slack += 4096 // a message's last container takes up to 8,192 bytes, however short it is
			}
			got := testenv.Must(s.download(t.Context(), rows, test.all))
			if got.Users == test.nodes || math.Abs(got.Bytes-want) > 5*got.StdErr+slack {
				t.Errorf("%+v, %v: %+v, want a sample of about %v bytes", test, s.Codec, got, want)
			}
		}
	}
}
