// Package fast simulates all users at once. It gives the same hits as the literal protocol, but no message
// is ever built for the count: a user's hits are probed straight from what round 1 published.
package fast

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/internal/huge"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
	"github.com/grouprr/grouprr/internal/shard"
)

// Options is how a round runs. No option changes a result.
type Options struct {
	shard.Crew      // its shares of progress sum to 1 in Publish, and again in Count
	Stored     bool // hold the rows whole, instead of probing them lazily
}

// Round is everything that round 1 published.
type Round struct {
	*scheme.Scheme
	Options
	Keys    mech.Keys
	Degrees []int32 // all zero where the protocol shares none

	moduli  kernel.Moduli
	rows    []kernel.Row
	stored  *bitset.Store
	indices []uint32 // 0, 1, 2, …: both the list of all nodes and the indices of any list
	offsets []float64
	// liftedNodes has kernel.Moduli.LiftedNodes of each row, where the count scans.
	liftedNodes [][]uint32

	arenaSize int // how many slots for lifted positions a worker allocates at a time
}

// Publish runs round 1 for every user. In lazy form this takes time and memory in proportion to the edges.
func Publish(ctx context.Context, p *scheme.Scheme, g *csr.Graph, keys mech.Keys, options Options) (*Round, error) {
	n, m := g.Nodes(), &p.Mechanism
	r := &Round{
		Scheme: p, Options: options, Keys: keys,
		Degrees: make([]int32, n), rows: huge.Make[kernel.Row](n), indices: kernel.Buffer(nil, n), offsets: make([]float64, n),
	}
	r.arenaSize = int(3 * float64(g.Edges()) * float64(m.Step) / mech.Unit / float64(shard.Workers(options.Workers)))
	if m.Grouped() {
		r.moduli = kernel.NewModuli(m.Prime, m.Groups)
	}
	if scans(p, float64(g.Pairs()), float64(g.Edges())) && r.moduli.Scans() && !options.Stored {
		r.liftedNodes = make([][]uint32, n)
	}
	work := func(k int) int64 { return 16 + int64(len(g.Low(k))) }
	if options.Stored {
		r.stored = bitset.NewStore(n, m.RowLength)
		work = func(k int) int64 { return int64(64 + len(g.Low(k)) + m.RowLength(k)/16) }
	}
	publishers := make([]publisher, shard.Workers(options.Workers))
	return r, r.Each(ctx, n, work, func(worker int, users shard.Range) error {
		for k := users.From; k < users.To; k++ {
			if p.SharesDegrees() {
				r.Degrees[k] = keys.NoisyDegree(k, len(g.Low(k)), p.DegreeBudget)
			}
			r.indices[k], r.offsets[k] = uint32(k), m.Offset(float64(r.Degrees[k]))
			publishers[worker].publish(r, k, g.Low(k))
		}
		return nil
	})
}

// scans reports whether a kernel.Scanner suits a scheme, and the graph's lists are long enough to repay its lifted nodes.
func scans(p *scheme.Scheme, pairs, edges float64) bool {
	probes := !p.FourCycles && !sweepsHits(p)
	return probes && p.Mechanism.Grouped() && p.Gate.Coin == 0 && pairs >= kernel.ScanNeighbors*edges
}

// linePadding keeps the scratch spaces of two workers out of each other's cache lines.
type linePadding [128]byte

// publisher is one worker's scratch space for round 1.
type publisher struct {
	positions, lifted []uint32
	members           []uint32 // neighbours in each group; all zero between rows
	arena             []uint32 // space for the rows' tables
	_                 linePadding
}

func (w *publisher) publish(r *Round, k int, neighbors []uint32) {
	m, row := &r.Mechanism, &r.rows[k]
	noise := r.Keys.Row(k).Coin(uint32(k), m.Base)
	if m.Grouped() {
		hash := m.Hash(r.Keys.Public, k)
		row.Hash = r.moduli.Hash(hash.Theta, hash.Phi)
		w.liftGroups(r, row, noise, neighbors)
		if r.liftedNodes != nil {
			w.positions = r.moduli.LiftedNodes(w.positions[:0], &row.Hash, k, w.lifted)
			r.liftedNodes[k] = w.keep(r, len(w.positions))
			copy(r.liftedNodes[k], w.positions)
		}
	} else {
		w.lifted = w.lifted[:0]
		for _, j := range neighbors {
			if noise.Draw(j)-m.Base < m.Step { // wraps around for draws below Base
				w.lifted = append(w.lifted, j)
			}
		}
	}
	row.Lazy = kernel.NewLazyRow(noise, w.lifted, w.keep(r, kernel.Slots(len(w.lifted))))
	if r.stored != nil {
		r.stored.Fill(k, func(words []uint64) { row.Lazy.Unpack(m.RowLength(k), words) })
	}
}

// keep returns space that lasts as long as the round.
func (w *publisher) keep(r *Round, size int) (space []uint32) {
	if size > len(w.arena) {
		w.arena = huge.Make[uint32](max(size, r.arenaSize))
	}
	space, w.arena = w.arena[:size], w.arena[size:]
	return space
}

// liftGroups finds the groups whose bit is 1 only because of their members. A group's c-th member lifts it
// exactly when the draw lies between the thresholds for c−1 and c members, so none is listed twice.
func (w *publisher) liftGroups(r *Round, row *kernel.Row, noise kernel.Coin, neighbors []uint32) {
	m := &r.Mechanism
	if w.members == nil {
		w.members = make([]uint32, m.Groups)
	}
	w.positions = kernel.Buffer(w.positions, len(neighbors))
	copy(w.positions, neighbors)
	groups, lifted := r.moduli.Groups(&row.Hash, w.positions, w.positions), w.lifted[:0]
	for _, group := range groups {
		if noise.Draw(group)-m.Threshold(int(w.members[group])) < m.Step {
			lifted = append(lifted, group)
		}
		w.members[group]++
	}
	for _, group := range groups {
		w.members[group] = 0
	}
	w.lifted = lifted
}

// offsetRanges returns σmin and σmax over the rows below each user.
func (r *Round) offsetRanges() [][2]float64 {
	ranges := make([][2]float64, len(r.offsets))
	low, high := math.Inf(1), math.Inf(-1)
	for i := 1; i < len(ranges); i++ {
		low, high = min(low, r.offsets[i-1]), max(high, r.offsets[i-1])
		ranges[i] = [2]float64{low, high}
	}
	return ranges
}
