package sketch

import (
	"context"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/sketch/bucketcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
)

// measure returns the sizes of every user's messages, given those of all the counts. Nothing is sampled.
func (r *round) measure(
	ctx context.Context, t *protocol.Trial, crew shard.Crew, allowances []int64, countBytes int,
) (up, down meter.Traffic, err error) {
	reportBytes, err := r.reportBytes(ctx, t, crew)
	if err != nil {
		return up, down, err
	}
	up = meter.Traffic{Bytes: float64(reportBytes+int64(countBytes)) / float64(r.Nodes), Users: r.Nodes}
	return up, r.downloadTraffic(ctx, allowances), ctx.Err()
}

// reportBytes encodes every report, and returns their summed size.
func (r *round) reportBytes(ctx context.Context, t *protocol.Trial, crew shard.Crew) (int64, error) {
	var total atomic.Int64
	spaces := make([]space, t.Workers)
	work := func(k int) int64 { return int64(len(t.Graph.Neighbors(k))/4 + 30*len(r.row(k)) + 30) }
	err := crew.Each(ctx, r.Nodes, work, func(worker int, span shard.Range) error {
		var stream bucketcode.Sizer
		var header [binary.MaxVarintLen32]byte
		var unrounded []int32
		var bytes int
		for k := span.From; k < span.To; k++ {
			buckets := r.row(k)
			if r.step > 1 {
				unrounded = append(unrounded[:0], make([]int32, len(buckets))...)
				r.privateRow(unrounded, t.Number, k, r.roster.pick(t.Graph, k, publishing, &spaces[worker].picked))
				buckets = unrounded
			}
			stream.Reset()
			writeReport(&stream, buckets)
			bytes += meter.Framed(len(appendDegree(header[:0], r.degrees[k])) + stream.Len())
		}
		total.Add(int64(bytes))
		return nil
	})
	return total.Load(), err
}

// downloadTraffic encodes each team's rows once. A download is the beginning of one team's stream, or all of it.
func (r *round) downloadTraffic(ctx context.Context, allowances []int64) meter.Traffic {
	n := float64(r.Nodes)
	down := meter.Traffic{Users: r.Nodes, RowShare: 1}
	streams, audiences := make([]bucketcode.Sizer, r.teams), make([]float64, r.teams)
	for team := range streams {
		streams[team].Reset()
	}
	var header [binary.MaxVarintLen64]byte
	for i, written := 0, 0; i < r.Nodes && ctx.Err() == nil; i++ {
		for ; written < r.visible(i) && ctx.Err() == nil; written++ {
			if team := r.roster.seat(written).team; team != nobody {
				r.writeRow(&streams[team], r.row(written))
			}
		}
		team := r.roster.seat(i).reads
		if team == nobody {
			continue
		}
		bytes := float64(meter.Framed(len(r.appendAllowance(header[:0], allowances[i])) + streams[team].Len()))
		audiences[team]++
		down.RowBytes += float64(streams[team].Len())
		down.Bytes += bytes
		down.Max = max(down.Max, bytes)
	}
	setup := float64(meter.Framed(len(r.setup(r.public))))
	down.RowBytes, down.Bytes, down.Max = down.RowBytes/n, down.Bytes/n+setup, down.Max+setup
	sentTo := func(k int) float64 { return r.readers(k) * (audiences[r.roster.seat(k).team] / n) }
	down.Entropy = r.entropy(&r.rows, sentTo)
	return down
}

// readers returns the share of the users to whom row k is visible.
func (d *design) readers(k int) float64 {
	if d.prefix {
		return float64(d.Nodes-1-k) / float64(d.Nodes)
	}
	return 1
}

// entropy returns the mean bytes of information in a download: the entropy of the numbers of each kind, as often as
// they are sent. A bucket's sign is one bit. sentTo returns the share of the users that download a row.
func (d *design) entropy(published *rows, sentTo func(k int) float64) float64 {
	const common = 256
	var near [bucketcode.Kinds][common]float64
	var far [bucketcode.Kinds]map[int32]float64
	var bits float64
	for kind := range far {
		far[kind] = map[int32]float64{}
	}
	for k := range d.Nodes {
		buckets := published.row(k)
		if len(buckets) == 0 {
			continue
		}
		share := sentTo(k)
		if !d.fourCycles {
			near[countKind][logOf(len(buckets))] += share
		}
		kind := bucketKind(len(buckets))
		for _, bucket := range buckets {
			if size := max(bucket, -bucket); size < common {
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
