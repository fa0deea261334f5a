package fast

import (
	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
)

// prober is one worker's scratch space for reading published rows.
type prober struct {
	*Round
	groups, at []uint32
	words      kernel.DenseRow
}

// reserve makes room for probes of up to n nodes.
func (p *prober) reserve(n int) {
	p.groups, p.at = kernel.Buffer(p.groups, n), kernel.Buffer(p.at, n)
}

// lookup keeps the values of at for which row k has a 1 at the matching position.
func (p *prober) lookup(k int, positions, at []uint32) []uint32 {
	if p.stored != nil {
		return kernel.DenseRow(p.stored.Words(k)).Hits(positions, at, p.at)
	}
	return p.rows[k].Lazy.Hits(positions, at, p.at)
}

// positions returns where nodes fall in row k. nodes must have kernel.Slack.
func (p *prober) positions(k int, nodes []uint32) []uint32 {
	if !p.Mechanism.Grouped() {
		return nodes
	}
	return p.moduli.Groups(&p.rows[k].Hash, nodes, p.groups)
}

// probe returns the indices of the nodes for which row k has a 1. They are valid until the next probe.
func (p *prober) probe(k int, nodes []uint32) []uint32 {
	return p.lookup(k, p.positions(k, nodes), p.indices)
}

// probeKept is probe for the bits that the server's coin keeps. The coin goes first: it is arithmetic alone,
// and it spares most of the lookups, which wait on memory.
func (p *prober) probeKept(k int, nodes []uint32, server kernel.Key) []uint32 {
	coin := server.Coin(uint32(k), p.Gate.Coin)
	kept := p.moduli.KeptGroups(&p.rows[k].Hash, &coin, nodes, p.at, p.groups)
	return p.lookup(k, p.groups[:kept], p.at)
}

// ones returns the positions of all ones in row k, with kernel.Slack, in the space of old.
func (p *prober) ones(k int, old []uint32) []uint32 {
	if p.stored != nil {
		return p.stored.Ones(k, old, kernel.Slack)
	}
	length := p.Mechanism.RowLength(k)
	if words := (length + 63) / 64; words > cap(p.words) {
		p.words = make(kernel.DenseRow, words, 2*words)
	} else {
		p.words = p.words[:words]
	}
	p.rows[k].Lazy.Unpack(length, p.words)
	return p.words.Ones(old)
}
