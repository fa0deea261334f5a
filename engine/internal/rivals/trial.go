package rivals

import (
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// drawCoins draws what each user's Answer draws first in a round: the coin of its row.
func drawCoins(s protocol.Setting, trial, round int, r noisy.Response) *noisy.Coins {
	return noisy.NewCoins(r, s.Nodes, func(user int) uint64 {
		random := s.AnswerRandom(trial, round, user)
		return random.Uint64()
	})
}

// publicOrder draws a permutation of the users from a trial's public seed, so no message carries it.
func publicOrder(s protocol.Setting, trial int) []uint32 {
	random := keyed.New(s.Seed, keyed.Trial).At(trial).For(keyed.PublicSeed).Stream()
	return random.Permutation(s.Nodes)
}

// lowRow returns the ones of a user's randomized low row.
func lowRow(r noisy.Response, random *protocol.Random, coin uint64, user int, neighbors []uint32) []uint32 {
	return r.Randomize(random, coin, user, protocol.Low(user, neighbors))
}

// outcome is a user's number in the last round, before and after clipping, and its Laplace noise.
type outcome struct{ count, clipped, scale, noise float64 }

// total sums in the order of the users, so no rounding depends on the workers. A subgraph is
// counted so many times on average.
func total(outcomes []outcome, times float64) (r protocol.Result) {
	var squares float64
	for _, o := range outcomes {
		r.Count += o.count
		r.ClipBias += o.clipped - o.count
		r.Noise += o.noise
		squares += o.scale * o.scale
	}
	r.Count, r.ClipBias, r.Noise, r.NoiseSD = r.Count/times, r.ClipBias/times, r.Noise/times, math.Sqrt(2*squares)/times
	r.Estimate = r.Count + r.ClipBias + r.Noise
	return r
}

// noiseless is the result of a protocol that adds nothing to randomized response.
func noiseless(estimate float64) protocol.Result {
	return protocol.Result{Estimate: estimate, Count: estimate}
}

// listWork is the work of a user that visits each of its neighbours.
func listWork(g *csr.Graph) func(user int) int64 {
	return func(user int) int64 { return 8 + int64(len(g.Neighbors(user))) }
}

const matrixRemedy = "choose an algorithm that does not hold a bit for every pair of nodes"

// forecast adds to a protocol's own work and memory what every trial takes for each user, and the wire.
func forecast(g *csr.Graph, m protocol.Machine, work, bytes float64) protocol.Forecast {
	const userWork, userBytes = 200, noisy.CoinBytes + 64
	n := float64(g.Nodes())
	f := protocol.Forecast{Work: work + userWork*n, Memory: bytes + userBytes*n}
	if m.Wire { // a message under way takes up to 4 bytes for each bit, and a sample has some dozens of rows
		encoding := min(n*n*oneCost/2, max(2*wireBudget, 32*n*oneCost))
		f.Work, f.Memory = f.Work+encoding, f.Memory+8*encoding/oneCost+float64(m.Workers)*8*n
	}
	return f
}
