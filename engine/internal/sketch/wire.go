package sketch

import (
	"context"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/sketch/cellcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// measure returns the sizes of every user's messages; nothing is sampled. Each report is encoded. The downloads
// are all beginnings of one stream, so that is encoded once, and its length noted after each row.
func (r *round) measure(ctx context.Context, t *protocol.Trial, allowances []int64, outcomes []outcome) (*protocol.Wire, error) {
	var uploaded atomic.Int64
	work := func(k int) int64 { return int64(len(r.listIn(t.Graph, k)) + 30*len(r.row(k)) + 30) }
	if err := shard.Each(ctx, t.Workers, r.Nodes, work, func(_ int, span shard.Range) error {
		var stream cellcode.Stream
		var space [1024]byte
		var unrounded []int32
		var bytes int
		for k := span.From; k < span.To; k++ {
			cells := r.row(k)
			if r.step > 1 {
				unrounded = append(unrounded[:0], make([]int32, len(cells))...)
				r.privateRow(unrounded, t.Number, k, r.listIn(t.Graph, k))
				cells = unrounded
			}
			writeReport(&stream, space[:0], r.degrees[k], cells)
			bytes += meter.Framed(stream.Len()) + meter.Framed(len(appendCount(space[:0], outcomes[k].Capped+outcomes[k].noise)))
		}
		uploaded.Add(int64(bytes))
		return nil
	}); err != nil {
		return nil, err
	}
	n := float64(r.Nodes)
	down := meter.Traffic{Users: r.Nodes, RowShare: 1, Entropy: r.entropy(&r.rows)}
	var stream cellcode.Stream
	var space [binary.MaxVarintLen64]byte
	stream.Write(nil)
	for i, written := 0, 0; i < r.Nodes && ctx.Err() == nil; i++ {
		for ; written < r.visible(i); written++ {
			r.writeRow(&stream, r.row(written))
		}
		down.RowBytes += float64(stream.Len())
		bytes := float64(meter.Framed(len(r.appendAllowance(space[:0], allowances[i])) + stream.Len()))
		down.Bytes, down.Max = down.Bytes+bytes, max(down.Max, bytes)
	}
	down.RowBytes, down.Bytes = down.RowBytes/n, down.Bytes/n
	down.AddToAll(float64(meter.Framed(len(r.setup(r.public)))))
	return meter.Wire(r.Nodes, meter.Traffic{Bytes: float64(uploaded.Load()) / n, Users: r.Nodes}, down), ctx.Err()
}

// readers returns the share of the users that download row k.
func (d *design) readers(k int) float64 {
	if d.fourCycles {
		return 1
	}
	return float64(d.Nodes-1-k) / float64(d.Nodes)
}

// entropy returns the mean bytes of information in a download: the entropy of the numbers of each kind, as often as
// they are sent. A cell's sign is one bit.
func (d *design) entropy(published *rows) float64 {
	const common = 256
	var near [cellcode.Kinds][common]float64
	var far [cellcode.Kinds]map[int32]float64
	var bits float64
	for kind := range far {
		far[kind] = map[int32]float64{}
	}
	for k := range d.Nodes {
		cells, share := published.row(k), d.readers(k)
		if !d.fourCycles {
			near[countKind][logOf(len(cells))] += share
		}
		kind := cellKind(len(cells))
		for _, cell := range cells {
			if size := max(cell, -cell); size < common {
				near[kind][size] += share
				bits += share * float64(min(1, size))
			} else {
				far[kind][size] += share
				bits += share
			}
		}
	}
	for kind := range near {
		var total float64
		for _, times := range append(near[kind][:], slices.Sorted(maps.Values(far[kind]))...) {
			if times > 0 {
				total, bits = total+times, bits-times*math.Log2(times)
			}
		}
		if total > 0 {
			bits += total * math.Log2(total)
		}
	}
	return max(0, bits/8)
}
