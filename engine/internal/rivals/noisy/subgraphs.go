package noisy

import (
	"context"

	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
)

// Triangles returns the sum over all triples of nodes of the product of their three entries. The matrix must not be
// mirrored. The sum follows from how many triples have 3, 2, 1 and 0 ones, and these from the noisy graph's
// triangles, wedges and edges.
func (m *Matrix) Triangles(ctx context.Context, crew Crew, r Response) (float64, error) {
	closed, degrees := make([]int64, m.nodes), make([][]int32, crew.Workers)
	err := m.eachBand(ctx, crew, r.Rate, 2, func(worker int, b *band) {
		if degrees[worker] == nil {
			degrees[worker] = make([]int32, m.nodes)
		}
		degree := degrees[worker]
		for x, ones := range b.lists {
			degree[b.rows.From+x] += int32(len(ones))
			for _, j := range ones {
				degree[j]++
			}
		}
		for first := 0; first < b.rows.To && ctx.Err() == nil; first += lineBits {
			b.load(first, Span{first, b.rows.To})
			for x, ones := range b.lists {
				i, mask := b.rows.From+x, m.cut(b.rows.From+x, first)
				b.tally.Count(b.cuts, ones)
				closed[i] += int64(b.tally.Sum(mask))
				b.lists[x] = ones[kernel.Ones(mask[:]):] // the rows of this line have no ones in the later lines
			}
		}
	})
	var three, wedges, ends int64
	for i := range m.nodes {
		var degree int64
		for _, part := range degrees {
			if part != nil {
				degree += int64(part[i])
			}
		}
		three, wedges, ends = three+closed[i], wedges+degree*(degree-1)/2, ends+degree
	}
	n, two := int64(m.nodes), wedges-3*three
	one := ends/2*(n-2) - 2*two - 3*three
	none := n*(n-1)*(n-2)/6 - three - two - one
	hi, lo := r.High, r.Low
	return hi*hi*(hi*float64(three)+lo*float64(two)) + lo*lo*(hi*float64(one)+lo*float64(none)), err
}

// TriangleWork forecasts Triangles, for a matrix with the given number of ones.
func TriangleWork(nodes int, ones float64) float64 {
	return ones * (5 + lineCost*float64(nodes)/3/lineBits)
}

// FourCycles returns ¼·Σ (B² − Q) over all pairs of nodes, which is the sum over all 4-cycles of the complete graph of
// the product of their entries. The matrix must be mirrored.
func (m *Matrix) FourCycles(ctx context.Context, crew Crew, r Response) (total float64, err error) {
	ones, sums := make([]int, m.nodes), make([]float64, m.nodes)
	for i := range ones {
		ones[i] = m.Ones(i)
	}
	err = m.eachBand(ctx, crew, r.Rate, 1, func(_ int, b *band) {
		var shared [lineBits]uint32
		for first := 0; first < b.rows.To && ctx.Err() == nil; first += lineBits {
			b.load(first, Span{0, m.nodes})
			for i := max(first, b.rows.From); i < b.rows.To; i++ {
				b.share(&shared, i)
				sums[i] += r.pathPairs(m.nodes-2, m.cut(i, first), &shared, ones[i], ones[first:min(i, first+lineBits)])
			}
		}
	})
	for _, sum := range sums {
		total += sum / 4
	}
	return total, err
}

// pathPairs returns Σ (B² − Q) between one row and the first rows of a line, from the ones that each has and shares.
// That is Response.Product, arranged for a loop.
func (r Response) pathPairs(length int, joined *kernel.Cut, shared *[lineBits]uint32, own int, ones []int) float64 {
	gap := r.High - r.Low
	perShared, perOne, base := gap*gap, gap*r.Low, r.Low*r.Low*float64(length)
	var sum float64
	var allShared, allOnes int
	for j, others := range ones {
		between := own + others - 2*int(joined[j/64]>>(j%64)&1)
		paths := perShared*float64(shared[j]) + perOne*float64(between) + base
		sum += paths * paths
		allShared, allOnes = allShared+int(shared[j]), allOnes+between
	}
	_, squares := r.Product(length*len(ones), allShared, allOnes)
	return sum - squares
}

// FourCycleWork forecasts FourCycles. It is an upper bound, and far too high where flips are rare.
func FourCycleWork(nodes int) float64 {
	n := float64(nodes)
	return n * n / 2 * (6 + lineCost*n/lineBits)
}
