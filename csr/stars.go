package csr

import "math/big"

// Stars counts the k-stars exactly: the ways to choose a node and k of its neighbours. One node with five million
// neighbours has more 3-stars than fit in 64 bits. A k below 0 gives 0.
func (g *Graph) Stars(k int) *big.Int {
	total := new(big.Int)
	if k < 0 {
		return total
	}
	nodesByDegree := map[int]int64{}
	for v := range g.Nodes() {
		nodesByDegree[len(g.Neighbors(v))]++
	}
	for degree, nodes := range nodesByDegree {
		each := new(big.Int).Binomial(int64(degree), int64(k))
		total.Add(total, each.Mul(each, big.NewInt(nodes)))
	}
	return total
}
