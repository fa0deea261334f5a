package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

// plainRow is a published row by its definition.
type plainRow struct {
	theta, phi int
	noise      Coin
	lifted     map[uint32]bool
}

func TestBandEqualsTheDefinition(t *testing.T) { inEachForm(t, checkBand) }

func checkBand(t *testing.T) {
	const users = 3000
	random, published := rand.New(rand.NewPCG(5, 6)), make([]Row, users)
	var band Band
	for way, p := range []int{3001, 107621, 1048573, 1048583, 8388617, 1<<30 - 35} {
		for _, d := range []int{bandNeighbors, 16, 17, 18, 33, 34, 200, 700, tileColumns + 50} {
			groups := []int{2, p, p/10 + 1, 2 + random.IntN(p-1)}[random.IntN(4)]
			moduli, server := NewModuli(p, groups), NewKey(random.Uint64())
			threshold := []uint32{0, 1 << 20, 1 << 32 / 10, random.Uint32()}[random.IntN(4)]
			if d > tileColumns { // rare coins have the widest tiles
				threshold = []uint32{1 << 20, 1 << 32 / 10}[way%2]
			}
			order := random.Perm(users)
			nodes, plain := guarded(t, d, func(x int) uint32 { return uint32(order[x]) }), make([]plainRow, d)
			position := func(j, k int) uint32 { return uint32((plain[k].theta*int(nodes[j]) + plain[k].phi) % p % groups) }
			for k, node := range nodes {
				plain[k] = plainRow{1 + random.IntN(p-1), random.IntN(p), NewKey(random.Uint64()).Coin(node, random.Uint32()/4), map[uint32]bool{}}
				var lifted []uint32
				for j := range k * (k % 3) / 3 {
					if at := position(j, k); !plain[k].noise.Toss(at) && plain[k].noise.Draw(at) < signBit && !plain[k].lifted[at] {
						plain[k].lifted[at], lifted = true, append(lifted, at)
					}
				}
				published[node] = Row{moduli.Hash(plain[k].theta, plain[k].phi), NewLazyRow(plain[k].noise, lifted, make([]uint32, Slots(len(lifted))))}
			}
			if !band.Load(&moduli, published, nodes, server, threshold) {
				if band.form == simd.Go || band.form == simd.AVX512 || moduli.narrow && threshold != 0 {
					t.Fatalf("a band refused %d neighbours", d)
				}
				continue
			}
			band.groups, band.at = guarded(t, len(band.at), index), guarded(t, len(band.at), index)
			band.doubtful = guarded(t, len(band.at), index)
			for _, limit := range []int{d, 2 + random.IntN(d-1)} { // the second goes back, as clipping does
				want := make([][]uint32, limit)
				for k := range limit {
					for j := range k {
						at := position(j, k)
						kept := threshold == 0 || server.Coin(nodes[k], threshold).Toss(at)
						if kept && (plain[k].noise.Toss(at) || plain[k].lifted[at]) {
							want[j], want[k] = append(want[j], uint32(k)), append(want[k], uint32(j))
						}
					}
				}
				for v, got := range partners(&band, limit) {
					equal(t, "partners", got, want[v])
				}
			}
		}
	}
}

// partners returns the other ends of each neighbour's hits, in the order in which the band gives them.
func partners(band *Band, limit int) [][]uint32 {
	all := make([][]uint32, limit)
	for from := 1; from < limit; {
		lower, upper, end := band.Rows(from, limit)
		for x, j := range lower {
			k := upper[x]
			all[j], all[k] = append(all[j], k), append(all[k], j)
		}
		from = end
	}
	return all
}

// One row is probed with every id below the largest prime of the narrow way, and with the largest ids of the long way.
func TestBandAtTheEdgeOfEachWay(t *testing.T) { inEachForm(t, checkBandAtTheEdge) }

func checkBandAtTheEdge(t *testing.T) {
	const n = 1048573
	random := rand.New(rand.NewPCG(7, 8))
	var band Band
	for _, p := range []int{n, 1<<30 - 35} {
		nodes := guarded(t, n+1, func(x int) uint32 { return uint32(p-1-x) * uint32(one(x < n)) })
		for _, groups := range []int{2, 3, 7, 1000, p/10 + 1, p/2 + 1, p} {
			moduli, theta, phi := NewModuli(p, groups), 1+random.IntN(p-1), random.IntN(p)
			noise, server := NewKey(random.Uint64()).Coin(0, signBit), NewKey(random.Uint64())
			published := []Row{{moduli.Hash(theta, phi), NewLazyRow(noise, nil, nil)}}
			// Every other case has a coin, and so has a form whose bands need one.
			coin := server.Coin(0, uint32(groups%2)*(1<<32-1))
			if !band.Load(&moduli, published, nodes, server, coin.threshold) {
				coin.threshold = 1<<32 - 1
			}
			if !band.Load(&moduli, published, nodes, server, coin.threshold) && !moduli.narrow {
				continue
			}
			var want []uint32
			for j, node := range nodes[:n] {
				group := uint32((theta*int(node) + phi) % p % groups)
				if noise.Toss(group) && (coin.threshold == 0 || coin.Toss(group)) {
					want = append(want, uint32(j))
				}
			}
			if got, _, _ := band.Rows(n, n+1); !slices.Equal(got, want) {
				t.Fatalf("p=%d, m=%d, θ=%d, φ=%d: wrong hits", p, groups, theta, phi)
			}
		}
	}
}

// Every pair is a hit here, so the ends fill all their room.
func TestBandsEndsEqualTheDefinition(t *testing.T) {
	eachForm(t, func(t *testing.T, _ *rand.Rand, n int) {
		const column, row = 7, 9000
		moduli, band := NewModuli(101, 11), Band{}
		if n == 0 {
			return
		}
		band.Load(&moduli, nil, Buffer(nil, bandNeighbors), Key{}, 1)
		band.from, band.lower, band.upper = row, guarded(t, n, index)[:0], guarded(t, n, index)[:0]
		band.addHits(guarded(t, n, func(x int) uint32 { return uint32(x%lowRows)<<tagShift | 1<<hitShift | uint32(x) }), column)
		equal(t, "lower ends", band.lower, guarded(t, n, func(x int) uint32 { return uint32(column + x) }))
		equal(t, "upper ends", band.upper, guarded(t, n, func(x int) uint32 { return uint32(row + x%lowRows) }))
	})
}
