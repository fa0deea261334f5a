package sketch

import (
	"maps"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/sketch/bucketcode"
)

// entropy returns the mean bytes of information in a download: the entropy of the numbers of each kind, as often as
// they are sent. A bucket's sign is one bit. sentTo returns the share of the users that download a row.
func (r *round) entropy(sentTo func(k int) float64) float64 {
	const common = 256 // sizes below this are counted in an array, and the rare others in a map
	var near [bucketcode.Kinds][common]float64
	var far [bucketcode.Kinds]map[int32]float64
	var bits float64
	for kind := range far {
		far[kind] = map[int32]float64{}
	}
	for k := range r.Nodes {
		buckets := r.row(k)
		if len(buckets) == 0 {
			continue
		}
		share := sentTo(k)
		if !r.fourCycles {
			near[countKind][logOf(len(buckets))] += share
		}
		kind := bucketKind(len(buckets))
		for _, bucket := range buckets {
			size := max(bucket, -bucket)
			if size < common {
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
				total += times
				bits -= times * math.Log2(times)
			}
		}
		if total > 0 {
			bits += total * math.Log2(total)
		}
	}
	return max(0, bits/8)
}
