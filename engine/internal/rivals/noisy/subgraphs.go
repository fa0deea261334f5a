package noisy

import "context"

// Triangles returns the sum over all triples of nodes of the product of their three entries. The matrix must not be
// mirrored. The sum follows from how many triples have 3, 2, 1 and 0 ones, and these from the noisy graph's
// triangles, wedges and edges.
func (m *Matrix) Triangles(ctx context.Context, crew Crew, r Response) (float64, error) {
	closed, degrees := make([]int64, m.nodes), make([][]int32, crew.Workers)
	err := m.pairRows(ctx, crew, func(worker, i int, partners, shared []uint32) {
		if degrees[worker] == nil {
			degrees[worker] = make([]int32, m.nodes)
		}
		degree, sum := degrees[worker], int64(0)
		for x, j := range partners {
			sum += int64(shared[x])
			degree[j]++
		}
		closed[i] += sum
		degree[i] += int32(len(partners))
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
	err = m.pairRows(ctx, crew, func(_, i int, partners, shared []uint32) {
		row, sum := m.row(i), sums[i]
		for x, j := range partners {
			joined := int(row[j/64] >> (j % 64) & 1)
			b, q := r.Product(m.nodes-2, int(shared[x]), ones[i]+ones[j]-2*joined)
			sum += b*b - q
		}
		sums[i] = sum
	})
	for _, sum := range sums {
		total += sum / 4
	}
	return total, err
}

// FourCycleWork forecasts FourCycles.
func FourCycleWork(nodes int) float64 {
	n := float64(nodes)
	return n * n / 2 * (6 + lineCost*n/lineBits)
}
