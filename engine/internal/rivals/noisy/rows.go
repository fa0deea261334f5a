package noisy

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/shard"
)

// Rows is the published matrix of a graph, of which nothing is computed yet.
type Rows struct {
	*Coins
	Graph *csr.Graph
	// InTeams sets these.
	teams  Teams
	seated [][]uint32 // the neighbours of each seat
}

// Published returns the ones of the row that a user sends.
func (r Rows) Published(user int) []uint32 { return r.Randomize(user, user, r.Graph.Low(user)) }

// Store computes the matrix: the rows as they are sent, or with mirrored set their mirror image too.
func (r Rows) Store(ctx context.Context, crew Crew, mirrored bool) (*Matrix, error) {
	n := r.Graph.Nodes()
	m, work := NewMatrix(n, mirrored), rising
	if mirrored {
		work = shard.Even
	}
	return m, crew.EachItem(ctx, n, work, func(_, i int) {
		if mirrored {
			r.fill(m.row(i), i, 0, n, r.Neighbors(i))
		} else {
			r.fill(m.row(i), i, 0, i, r.Neighbors(i))
		}
	})
}

// fill writes the columns from..to-1 of row i, where from is a multiple of 64, and clears the rest of the last word.
// It takes the true neighbours from those columns on, and returns the ones that come after them.
func (r Rows) fill(words []uint64, i, from, to int, neighbors []uint32) (later []uint32) {
	count := 0
	for count < len(neighbors) && int(neighbors[count]) < to {
		count++
	}
	team := r.teams.Of(i)
	if team.covers(Span{from, to}) {
		clear(words[:(to-from+63)/64])
		return neighbors[count:]
	}
	r.draw(words, i, from, to)
	toggle(words, neighbors[:count], from)
	Span{max(from, team.From) - from, min(to, team.To) - from}.erase(words)
	return neighbors[count:]
}

// draw writes the flips for fill. Left of the diagonal they are those of user i, and right of it those of each
// column's user.
func (r Rows) draw(words []uint64, i, from, to int) {
	switch {
	case to <= i:
		r.places.Flips(words, r.users.At(i), from, to, r.threshold)
	case from > i:
		r.users.Flips(words, r.places.At(i), from, to, r.threshold)
	default:
		diagonal, left := (i-from)/64, uint64(1)<<(i%64)-1
		r.places.Flips(words, r.users.At(i), from, i, r.threshold)
		own := words[diagonal] & left
		r.users.Flips(words[diagonal:], r.places.At(i), i&^63, to, r.threshold)
		words[diagonal] = own | words[diagonal]&(^left<<1)
	}
}

// lineBits is the number of columns in a kernel.Line.
const lineBits = kernel.LineBits

// wordsFor returns the length of a row of whole lines that holds so many columns.
func wordsFor(columns int) int { return (columns + lineBits - 1) / lineBits * kernel.Line }
