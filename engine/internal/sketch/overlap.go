package sketch

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// This file measures, from the published rows, how far a graph's 4-cycles are from those of cliques.
//
// Two neighbours of a user have c common neighbours, and the shorter of their rows has e members. In a clique c is e,
// and in most graphs far less. Two nodes are neighbours of one user about as often as they have common neighbours, so
// the mean of c/e in users' lists is about Σc² over Σc·e. Both sums can be estimated from inner products.

const (
	overlapFamilies = 32  // that are looked at
	overlapRows     = 100 // the longest of each; shorter ones add more noise than they tell
	leastOverlap    = 0.25
)

// longRow is a row, and how many members it is believed to have.
type longRow struct {
	owner   int
	members float64
}

func longestFirst(a, b longRow) int { return cmp.Compare(b.members, a.members) }

// overlap returns a high guess at c/e. It is 1 where the rows are too noisy to tell.
func (h *hashes) overlap(degrees []int32, cohorts []cohort, published *rows) float64 {
	const sigmas = 2
	if h.buckets < 2 {
		return 1
	}
	var squares, products []float64
	for _, family := range h.longRows(degrees, cohorts) {
		square, product := overlapSums(published, family, float64(h.buckets))
		squares, products = append(squares, square), append(products, product)
	}
	stdErr := func(values []float64) float64 { return stat.StdErr(stat.StdDev(values, nil), float64(len(values))) }
	mean := stat.Mean(products, nil)
	if mean <= sigmas*stdErr(products) {
		return 1
	}
	ratio := stat.Mean(squares, nil) / mean
	floats.AddScaled(squares, -ratio, products)
	return max(leastOverlap, min(1, ratio+sigmas*stdErr(squares)/mean))
}

// longRows returns the longest rows of some families, each in descending order.
func (h *hashes) longRows(degrees []int32, cohorts []cohort) [][]longRow {
	all := make([][]longRow, min(overlapFamilies, h.teams*h.families))
	for at := range cohorts {
		for k := range h.members(cohorts[at]) {
			family := h.family(k)*h.teams + h.roster.seat(k).team
			if family >= len(all) {
				continue
			}
			longest, row := all[family], longRow{owner: k, members: 1 + h.likelyDegree(&cohorts[at], k, degrees[k])}
			if len(longest) == overlapRows && row.members <= longest[overlapRows-1].members {
				continue
			}
			place, _ := slices.BinarySearchFunc(longest, row, longestFirst)
			all[family] = slices.Insert(longest[:min(len(longest), overlapRows-1)], place, row)
		}
	}
	return all
}

// overlapSums returns unbiased estimates of Σc² and of Σc·e over the pairs of one family's rows of m buckets.
func overlapSums(published *rows, family []longRow, m float64) (squares, products float64) {
	buckets, norms := make([][]float64, len(family)), make([]float64, len(family))
	for b, row := range family {
		buckets[b], norms[b] = make([]float64, int(m)), squaredNorm(published.row(row.owner))
		for t, bucket := range published.row(row.owner) {
			buckets[b][t] = float64(bucket)
		}
		for a := range b {
			c := floats.Dot(buckets[a], buckets[b])
			// The square of an inner product is too large by its variance, which follows from the norms.
			squares += (m*m*c*c - m*norms[a]*norms[b] + 2*(m-1)*c) / ((m - 1) * (m + 2))
			products += c * row.members
		}
	}
	return squares, products
}
