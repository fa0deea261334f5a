package csr

import (
	"context"

	"github.com/grouprr/grouprr/csr/internal/edgeset"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
)

// A generated graph is the first distinct edges that its model proposes from one stream. drawOne defines that, and
// drawBatch gives the same edges on all workers.

// patience is how many proposals in a row may fail before one is drawn uniformly. It lets a skewed model
// finish a nearly complete graph.
const patience = 64

// drawer is a graph's edges as they are being drawn.
type drawer struct {
	model, fallback proposer
	stream          keyed.Stream
	table           edgeTable
	missing         int64 // edges still to find
	failed          int   // proposals since the last new edge
	ends            [2]pull

	// For a batch: where each piece starts in the stream, each proposal, and the slot that it took, if it was new.
	starts    []keyed.Stream
	keys      []edgeset.Key
	homes     []home
	taken     []*edgeset.Key
	pullers   []puller
	inserters []inserter
}

// proposer is a model's way to propose an edge, which may be a loop or a repeat.
type proposer struct {
	draw func(s *keyed.Stream, ends *[2]pull)
	// skip leaves the stream as draw would, with less work.
	skip func(*keyed.Stream)
}

// A batch has up to so many pieces. A worker draws a piece at a time.
const (
	pieceSize  = 1 << 10
	mostPieces = 1 << 7
)

// drawAll uses batches of up to so many pieces. Where patience runs out often, as in a nearly complete graph, most
// of a batch would be drawn in vain, so they then get shorter and rarer.
func (d *drawer) drawAll(ctx context.Context, most int, found func(edges float64)) error {
	for pieces := most; d.missing > 0; {
		before := d.missing
		pieces = int(min(int64(pieces), d.missing/pieceSize)) // so that no batch finds too many
		whole := false
		if pieces > 0 {
			var err error
			if whole, err = d.drawBatch(ctx, pieces); err != nil {
				return err
			}
		}
		if pieces = min(most, 2*pieces); !whole {
			pieces = min(most, 1)
			for tries := 0; tries < 16*pieceSize && d.missing > 0; tries++ {
				d.drawOne()
			}
		}
		found(float64(before - d.missing))
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (d *drawer) drawOne() {
	d.model.draw(&d.stream, &d.ends)
	if d.failed >= patience {
		d.fallback.draw(&d.stream, &d.ends)
	}
	d.failed++
	if key := edgeset.Edge(d.ends[0].node(), d.ends[1].node()); d.table.add(key, d.table.home(key)) != nil {
		d.missing, d.failed = d.missing-1, 0
	}
}

// drawBatch supposes that patience never runs out. If it does, the rest of the batch is undone, and whole is false.
func (d *drawer) drawBatch(ctx context.Context, pieces int) (whole bool, err error) {
	size := pieces * pieceSize
	if len(d.keys) < size {
		d.keys, d.homes, d.taken = make([]edgeset.Key, size), make([]home, size), make([]*edgeset.Key, size)
		d.pullers, d.inserters = make([]puller, shard.Workers(0)), make([]inserter, shard.Workers(0))
	}
	taken := d.taken[:size]
	d.starts = d.starts[:0]
	for range pieces {
		d.starts = append(d.starts, d.stream)
		d.skip(pieceSize)
	}
	if err := shard.Run(ctx, len(d.pullers), pieces, func(worker, piece int) error {
		d.drawPiece(&d.pullers[worker], piece)
		return nil
	}); err != nil {
		return false, err
	}
	if err := d.table.addAll(ctx, d.keys[:size], d.homes[:size], taken, d.inserters); err != nil {
		return false, err
	}
	for at, slot := range taken {
		if d.failed >= patience {
			d.undo(taken[at:])
			d.stream = d.starts[at/pieceSize]
			d.skip(at % pieceSize)
			return false, nil
		}
		d.failed++
		if slot != nil {
			d.missing, d.failed = d.missing-1, 0
		}
	}
	return true, nil
}

// puller is one worker's scratch space for drawing.
type puller struct {
	stream keyed.Stream
	ends   [64][2]pull
	_      [128]byte // keeps two workers out of each other's cache lines
}

func (d *drawer) drawPiece(p *puller, piece int) {
	p.stream = d.starts[piece]
	for from := piece * pieceSize; from < (piece+1)*pieceSize; from += len(p.ends) {
		for at := range p.ends {
			d.model.draw(&p.stream, &p.ends[at])
		}
		keys := d.keys[from:][:len(p.ends)]
		for at := range keys {
			keys[at] = edgeset.Edge(p.ends[at][0].node(), p.ends[at][1].node())
		}
		for at, key := range keys {
			d.homes[from+at] = d.table.home(key)
		}
	}
}

func (d *drawer) skip(proposals int) {
	for range proposals {
		d.model.skip(&d.stream)
	}
}

// undo frees the slots that were taken last. No edge that stays has probed past them.
func (d *drawer) undo(taken []*edgeset.Key) {
	for _, slot := range taken {
		if slot != nil {
			*slot = 0
		}
	}
}
