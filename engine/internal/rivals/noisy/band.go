package noisy

import (
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
)

// A band is some rows that are multiplied with the matrix, one line of columns at a time. Each adds up the rows at its
// own ones, so the work falls with the rate of flips. The line of every row is first copied to one place, where it
// stays in the cache for the whole band.
type band struct {
	of    *Matrix
	rows  Span
	lists [][]uint32   // the ones of each of those rows
	space []uint32     // holds the lists
	cuts  []kernel.Cut // of every row, in the current line
	tally kernel.Tally
}

func (m *Matrix) newBand() *band { return &band{of: m, cuts: make([]kernel.Cut, m.nodes)} }

// take moves the band to some rows.
func (b *band) take(rows Span) {
	m := b.of
	ones := kernel.Ones(m.words[rows.From*m.stride : rows.To*m.stride])
	b.rows, b.lists, b.space = rows, b.lists[:0], slices.Grow(b.space[:0], ones)
	for i := rows.From; i < rows.To; i++ {
		start := len(b.space)
		b.space = appendOnes(b.space, m.row(i))
		b.lists = append(b.lists, b.space[start:])
	}
}

// load copies the line that starts at a column, from the rows that the band will add up.
func (b *band) load(first int, rows Span) {
	for i := rows.From; i < rows.To; i++ {
		b.cuts[i] = *b.of.cut(i, first)
	}
}

// share counts the ones that row i of a mirrored matrix shares with each of the rows that the line's columns stand for.
func (b *band) share(shared *[lineBits]uint32, i int) {
	b.tally.Count(b.cuts, b.lists[i-b.rows.From])
	b.tally.Unpack(shared)
}

// bandUses is how often a band should add up each row that it copies.
const bandUses = 32

// BandBytes forecasts the memory of the workers' bands. Between them they may list every edge at both its ends.
func BandBytes(g *csr.Graph, workers int) float64 {
	const copied, carried, listed = 8 * kernel.Line, 2 * kernel.Line, 4 * bandUses // for each node
	n := float64(g.Nodes())
	return min(float64(workers), 1+n/bandUses)*n*(copied+carried+listed) + 8*float64(g.Edges())
}

// eachBand calls visit for each band of a matrix with some rate of flips. A visit's work grows as a power of the
// band's number. The size of a band depends on the workers, so no sum of floats may depend on where a band ends.
func (m *Matrix) eachBand(ctx context.Context, crew Crew, rate, power float64, visit func(worker int, b *band)) error {
	const bandsEach = 4 // that a worker should get
	rows := int(max(bandUses, min(bandUses/rate, float64(m.nodes/(bandsEach*crew.Workers)))))
	bands := make([]*band, crew.Workers)
	work := func(number int) int64 { return int64(math.Pow(float64(2*number+1), power)) }
	return crew.EachItem(ctx, (m.nodes+rows-1)/rows, work, func(worker, number int) {
		if bands[worker] == nil {
			bands[worker] = m.newBand()
		}
		bands[worker].take(Span{number * rows, min(m.nodes, (number+1)*rows)})
		visit(worker, bands[worker])
	})
}
