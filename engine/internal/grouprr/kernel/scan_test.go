package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

func TestScannerEqualsTheDefinition(t *testing.T) { inEachForm(t, checkScanner) }

func checkScanner(t *testing.T) {
	if !simd.Vector() {
		t.Skip("only the vector forms have a scanner")
	}
	random := rand.New(rand.NewPCG(9, 10))
	var scanner Scanner
	for _, p := range []int{751, 107621, 1048573} {
		for _, size := range []int{1, 3, 32} {
			groups := (p-1)/size + 1
			moduli := NewModuli(p, groups)
			for _, d := range []int{700, ScanNeighbors, 49} { // a shorter list must forget the longer one
				var nodes []uint32
				for at := range d {
					nodes = append(nodes, uint32(at*(p/d)+random.IntN(p/d)))
				}
				scanner.hits = guarded(t, d, index)
				scanner.Load(&moduli, nodes)
				for k := 1; k < d; k++ {
					theta, phi, noise := 1+random.IntN(p-1), random.IntN(p), NewKey(random.Uint64()).Coin(1, random.Uint32()/4)
					position := func(j int) uint32 { return uint32((theta*int(nodes[j]) + phi) % p % groups) }
					var lifted, want []uint32
					for range k % 9 {
						if at := position(random.IntN(d)); !slices.Contains(lifted, at) {
							lifted = append(lifted, at)
						}
					}
					for j := range k {
						if noise.Toss(position(j)) || slices.Contains(lifted, position(j)) {
							want = append(want, uint32(j))
						}
					}
					row := Row{Hash: moduli.Hash(theta, phi), Lazy: NewLazyRow(noise, nil, nil)}
					equal(t, "hits", scanner.Row(k, &row, moduli.LiftedNodes(nil, &row.Hash, int(nodes[k]), lifted), nil), want)
				}
			}
		}
	}
}
