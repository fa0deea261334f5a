package fast

import (
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/keyed"
)

// Entropy returns the bits of information in one bit that is 1 with probability p.
func Entropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -(p*math.Log(p) + (1-p)*math.Log1p(-p)) / math.Ln2
}

// draft is the contents of one of a user's two large messages, ready to encode.
type draft struct {
	header  []byte
	rows    bitset.Rows
	scale   float64 // the length of all the message's rows over that of the rows sampled
	entropy float64 // in bytes, of all the message's rows
}

// drafter is one worker's scratch space for building the messages that the literal protocol would send.
type drafter struct {
	prober
	draft
	graph    *csr.Graph
	limits   []release.Limit
	own, row []uint32
	encoded  []byte
	_        linePadding
}

func (w *drafter) bitEntropy(k int, rate float64) float64 {
	return Entropy(rate*w.Mechanism.Density(k, float64(len(w.graph.Low(k))))) / 8
}

// report drafts user i's upload of round 1.
func (w *drafter) report(i int, _ float64, _ *keyed.Stream) {
	length := w.Mechanism.RowLength(i)
	w.row = w.ones(i, w.row)
	w.rows.Reset()
	w.rows.Add(length, w.row)
	w.header, w.scale, w.entropy = w.Format().Report(w.header[:0], w.Degrees[i]), 1, float64(length)*w.bitEntropy(i, 1)
}

// download drafts user i's download. Where that would cost more than budget, it takes every few rows, from
// a random start.
func (w *drafter) download(i int, budget float64, random *keyed.Stream) {
	w.own = w.own[:0]
	if w.Gate.OwnBits() > 0 {
		w.own = w.ones(i, w.own)
		w.reserve(len(w.own))
	}
	layout, server := w.Gate.Layout(&w.Mechanism, w.Visible(i), w.own), w.Keys.Server(i)
	var bits, sampledBits float64
	for r := range layout.Rows() {
		_, length := layout.Row(r)
		bits += float64(length)
	}
	stride := max(1, int(min(float64(layout.Rows()/2), w.rowCost(float64(layout.Rows()), bits)/budget)))
	w.rows.Reset()
	w.entropy = 0
	for r := random.Below(stride); r < layout.Rows(); r += stride {
		k, length := layout.Row(r)
		var sent []uint32
		if w.Gate.Lower {
			sent = w.probe(k, w.own[:length])
		} else {
			w.row = w.ones(k, w.row)
			sent = w.row
		}
		if w.Gate.Coin != 0 {
			sent = server.Coin(uint32(k), w.Gate.Coin).Keep(sent)
		}
		w.rows.Add(length, sent)
		sampledBits += float64(length)
		w.entropy += float64(length) * w.bitEntropy(k, w.Gate.ServerRate())
	}
	w.scale = max(1, bits/max(1, sampledBits))
	w.entropy *= w.scale
	w.header = w.Format().Download(w.header[:0], w.limits[i], w.Degrees[:w.Visible(i)])
}

// rowCost returns the cost of drafting and encoding rows with the given summed length, in the units of Work.
func (r *Round) rowCost(rows, bits float64) float64 {
	return 120*rows + bits*(0.4+r.Mechanism.Density(1, 0)*(1+6*r.Gate.ServerRate()))
}
