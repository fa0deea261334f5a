package kernel

import "github.com/grouprr/grouprr/internal/simd"

// Row is what a probe needs of one published row, in one cache line.
type Row struct {
	Hash Hash
	Lazy LazyRow
}

const (
	bandRows  = 16         // as many as a register has lanes
	tagShift  = 28         // a pair is its lower neighbour's index, tagged above this bit with its row in the band
	hitShift  = 27         // and has this bit set once it is known to be a hit
	floatBias = 0x4b000000 // the bits of the float32 2²³
	splitBits = 10         // half of an id in the narrow way

	// A band has fewer rows where more would pass bandPairs pairs, or on average bandSurvivors that the coin keeps.
	// The first bounds the scratch space, and the second keeps the part that is used in L1.
	bandPairs, bandSurvivors = 1 << 15, 1 << 11
	// A list of fewer neighbours than this has too few rows to repay a band's fixed cost.
	bandNeighbors = 8
)

// Band finds one user's hits. It gives what KeptGroups and LazyRow.Hits give row by row. But a row leaves only a few
// survivors, so most of its time after the coin would go to starting and ending loops, and to one cache miss after
// another. A band takes up to sixteen rows through each step together.
type Band struct {
	moduli    *Moduli
	published []Row
	server    Key
	threshold uint32 // of the server's coin, or 0 for none
	nodes     []uint32
	splits    bool
	split     []uint32 // the nodes as the narrow way of AVX-512 reads them

	from, to int // the neighbours whose rows are in the band
	rows     [bandRows]bandRow
	noise    bandNoise
	starts   [bandRows + 1]int // of each row's hits in at

	groups, at, doubtful []uint32
}

type bandRow struct {
	line line // first, for the assembly
	coin Coin
	lazy *LazyRow
}

// bandNoise has the rows' noise coins and tops. The last two have their top bits flipped, for a signed comparison.
type bandNoise struct{ first, second, threshold, top [bandRows]uint32 }

// Load starts on a user with the given neighbours, which need Slack, and whose server keeps a 1 with probability
// threshold/2³², or always for 0. It reports false if the length of the list does not suit a band, and
// under AVX2, where going row by row measures faster.
func (b *Band) Load(m *Moduli, published []Row, nodes []uint32, server Key, threshold uint32) bool {
	if simd.Current() == simd.AVX2 || len(nodes) < bandNeighbors || len(nodes) > 1<<hitShift-Slack {
		return false
	}
	b.moduli, b.published, b.nodes, b.server, b.threshold, b.from, b.to = m, published, nodes, server, threshold, 0, 0
	if b.splits = m.narrow && simd.Current() == simd.AVX512; b.splits {
		b.split = Buffer(b.split, len(nodes))
		for x, node := range nodes {
			b.split[x] = splitID(node)
		}
	}
	most := min(bandRows*len(nodes), max(len(nodes), bandPairs+bandRows*bandRows))
	b.groups, b.at, b.doubtful = Buffer(b.groups, most), Buffer(b.at, most), Buffer(b.doubtful, most)
	return true
}

// Row returns, in ascending order, each j < k such that neighbour k's row has a 1 for neighbour j that the server
// keeps. k must be at least 1. The slice is valid until the next call.
func (b *Band) Row(k int) []uint32 {
	if k < b.from || k >= b.to {
		b.probe(k)
	}
	return b.at[b.starts[k-b.from]:b.starts[k-b.from+1]]
}

// probe finds the hits of the band that starts at neighbour k.
func (b *Band) probe(k int) {
	var bias uint32
	if b.splits {
		bias = floatBias
	}
	b.from, b.to = k, min(len(b.nodes), k+b.height(k))
	b.prepare(bias)
	b.starts = [bandRows + 1]int{}
	kept := b.hash()
	if kept == 0 {
		return
	}
	groups, at := b.groups[:kept], b.at[:kept]
	for _, x := range b.draw(groups, at) {
		at[x] |= uint32(b.rows[at[x]>>tagShift].lazy.liftedBit(groups[x]-bias)) << hitShift
	}
	hits := selectHits(at)
	for x, pair := range hits {
		hits[x], b.starts[pair>>tagShift+1] = pair&(1<<hitShift-1), x+1
	}
	for r, end := 1, 0; r <= bandRows; r++ { // a row without hits ends where the one before it does
		end = max(end, b.starts[r])
		b.starts[r] = end
	}
}

// hash leaves the band's survivors in groups and at, and returns their number.
func (b *Band) hash() (kept int) {
	if simd.Current() == simd.AVX512 {
		ids, pairs := b.nodes, (b.from+b.to-1)*(b.to-b.from)/2
		if b.splits {
			ids = b.split
		}
		return hashBandAVX512(b, padded(ids, b.to), padded(b.groups, pairs), padded(b.at, pairs))
	}
	for r, node := range b.nodes[b.from:b.to] {
		row, ids, tag := &b.rows[r], b.nodes[:b.from+r], uint32(r)<<tagShift
		if b.threshold != 0 {
			kept += b.moduli.keptGroupsGo(row.line, row.coin, ids, tag, b.at[kept:], b.groups[kept:])
			continue
		}
		for j := range b.moduli.Groups(&b.published[node].Hash, ids, b.groups[kept:]) {
			b.at[kept] = tag | uint32(j)
			kept++
		}
	}
	return kept
}

// draw marks the survivors for which the noise has a 1, and returns the indices of those that may be lifted.
func (b *Band) draw(groups, at []uint32) []uint32 {
	if n := len(at); simd.Current() == simd.AVX512 {
		return b.doubtful[:drawBandAVX512(&b.noise, padded(groups, n), padded(at, n), n, padded(b.doubtful, n))]
	}
	groups, doubtful, doubts, noise := groups[:len(at)], b.doubtful, 0, &b.noise
	for x, pair := range at {
		r := pair >> tagShift
		draw := int32(Coin{first: noise.first[r], second: noise.second[r]}.Draw(groups[x]) ^ signBit)
		hit := one(draw < int32(noise.threshold[r]))
		at[x], doubtful[doubts] = pair|uint32(hit)<<hitShift, uint32(x)
		doubts += one(draw < int32(noise.top[r])) - hit
	}
	return doubtful[:doubts]
}

// selectHits drops the pairs that are not marked as hits, and returns the rest in their order.
func selectHits(at []uint32) []uint32 {
	if n := len(at); simd.Current() == simd.AVX512 {
		return at[:selectAVX512(padded(at, n), n)]
	}
	hits := 0
	for _, pair := range at {
		at[hits] = pair
		hits += int(pair >> hitShift & 1)
	}
	return at[:hits]
}

// height returns the number of rows for a band that starts at neighbour k.
func (b *Band) height(k int) int {
	pairs := uint64(bandSurvivors)
	if b.threshold != 0 {
		if k*bandRows <= bandSurvivors {
			return bandRows
		}
		pairs = min(bandPairs, pairs<<32/uint64(b.threshold))
	}
	return max(1, min(bandRows, int(uint32(pairs)/uint32(k))))
}

// prepare lays out the rows' constants, for groups that come with bias added.
func (b *Band) prepare(bias uint32) {
	m, cancel := b.moduli, bias*spreadPosition
	for r, node := range b.nodes[b.from:b.to] {
		row := &b.published[node]
		l, coin, noise := m.line(&row.Hash), b.server.Coin(node, b.threshold), &row.Lazy.noise
		if b.splits {
			l = m.splitLine(l)
		}
		coin.first -= cancel
		r %= bandRows // spares the bounds checks
		b.rows[r] = bandRow{l, coin, &row.Lazy}
		b.noise.first[r], b.noise.second[r] = noise.first-cancel, noise.second
		b.noise.threshold[r], b.noise.top[r] = noise.threshold^signBit, row.Lazy.top^signBit
	}
}

// splitID puts the low and the high half of an id in one word each. One user's ids meet many rows, and in this shape
// two 16-bit dot products give a row's fraction, at half the cost of two 32-bit products on Intel's processors.
func splitID(id uint32) uint32 { return id&(1<<splitBits-1) | id>>splitBits<<16 }

// splitLine returns the constants for split ids: in slope, the signed low words and then the high words of the two
// halves' slopes, and in both halves of start, (φ + ½)/p. Rounding the slopes to 32 bits moves the fraction by at most
// 1,024 units of 2⁻³², and float32 by another 384, which stays within the narrow way's 2,048.
func (m *Moduli) splitLine(l line) line {
	low, high := (l.slope+1<<31)>>32, (l.slope<<splitBits+1<<31)>>32
	lows, highs := low&0xffff|high&0xffff<<16, (low+0x8000)>>16&0xffff|(high+0x8000)&0xffff0000
	return line{lows | highs<<32, (l.start - m.perPrime/2) >> 32 * (1 + 1<<32)}
}
