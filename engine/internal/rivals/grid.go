package rivals

import (
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/bitio"
	"github.com/grouprr/grouprr/internal/keyed"
)

// A column's message is a header alone: Δ, and then each entry's level in b bits.

const mostBits = 24

var entryBits = protocol.Parameter{
	Name: "bits", Symbol: "b", Usage: "bits b for each entry of a downloaded column",
	Default: 4, Least: 1, Most: mostBits, Whole: true, Sizes: true,
}

// grid is the levels 0..top, evenly spaced from −Δ to Δ.
type grid struct {
	bound, top float64
	bits       uint
}

func newGrid(bound float64, bits int) grid { return grid{bound, math.Ldexp(1, bits) - 1, uint(bits)} }

func (g grid) clamp(entry float64) float64 { return max(-g.bound, min(entry, g.bound)) }

// round picks one of the two levels around the clamped entry of a node, so that its mean is that entry.
func (g grid) round(entry float64, dither keyed.Key, node uint32) uint64 {
	if g.bound == 0 {
		return 0
	}
	random := dither.At(int(node)).Stream()
	return uint64(min(g.top, (g.clamp(entry)/g.bound+1)/2*g.top+random.Uniform()))
}

func (g grid) value(level uint64) float64 { return g.bound * (2*float64(level)/g.top - 1) }

// encode returns the message that holds an entry for each of the nodes.
func (g grid) encode(codec bitset.Codec, nodes []uint32, entries []float64, server *protocol.Random) ([]byte, error) {
	dither, levels := keyed.Key(server.Uint64()), bitio.NewWriter(number(g.bound))
	for x, node := range nodes {
		levels.Bits(g.round(entries[x], dither, node), g.bits)
	}
	return codec.Encode(nil, levels.Finish(), nil)
}

// add is what a user gets by adding up the entries of some nodes in that message. cut is what the clamp took.
func (g grid) add(nodes []uint32, entries []float64, server *protocol.Random) (sum, cut float64) {
	dither := keyed.Key(server.Uint64())
	for x, node := range nodes {
		sum += g.value(g.round(entries[x], dither, node))
		cut += entries[x] - g.clamp(entries[x])
	}
	return sum, cut
}

// openColumn returns the grid of a message, and its levels.
func openColumn(message []byte, entries, bits int) (grid, []uint64, error) {
	header, _, err := open(message)
	if err != nil {
		return grid{}, nil, err
	}
	bound, err := parseNumber(header[:min(len(header), numberBytes)])
	if err != nil {
		return grid{}, nil, err
	}
	reader, levels := bitio.NewReader(header[numberBytes:]), make([]uint64, entries)
	for x := range levels {
		levels[x] = reader.Bits(uint(bits))
	}
	if !reader.Finished() {
		return grid{}, nil, errHeader
	}
	return newGrid(bound, bits), levels, nil
}

// columnBytes returns the size of a message, which does not depend on the values of its entries.
func columnBytes(entries, bits int) float64 { return framed(numberBytes + (bits*entries+7)/8) }
