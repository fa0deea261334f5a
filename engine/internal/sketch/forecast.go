package sketch

import (
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/sketch/kernel"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Forecast implements protocol.Forecaster.
func (d *design) Forecast(g *csr.Graph, m protocol.Machine) protocol.Forecast {
	const userBytes, bucketBytes = 48, 8
	scratch := float64(g.MaxDegree()) * float64(56+2*d.buckets)
	return protocol.Forecast{
		Work:   d.phaseWork(g, m.Wire).total(),
		Memory: userBytes*float64(g.Nodes()) + bucketBytes*d.expectedBuckets(g) + float64(m.Workers)*scratch,
		Remedy: "use fewer cells",
	}
}

// expectedBuckets returns about how many buckets all rows have together.
func (d *design) expectedBuckets(g *csr.Graph) float64 {
	nodes, edges := float64(g.Nodes()), float64(g.Edges())
	rows := nodes * float64(d.teams) * d.teamShare
	if d.fourCycles {
		return rows * float64(d.buckets)
	}
	// Rounding to a power of two, and noise on a degree that is then held above zero, both add buckets.
	spurious := min(0.5/d.degreeBudget, nodes/4) * d.listShare / d.toldShare
	wanted := rows + d.rate*rows*(edges/nodes*d.teamShare+spurious)
	return min(math.Sqrt2*wanted, rows*kernel.MostBuckets)
}

// phaseWork is the rough nanoseconds of each phase of a trial, on one core.
type phaseWork struct{ publish, count, wire float64 }

func (w phaseWork) total() float64 { return w.publish + w.count + w.wire }

func (d *design) phaseWork(g *csr.Graph, wire bool) (w phaseWork) {
	const perPair, perUser, perBucket, perEncoded, perSorted = 0.2, 300, 40, 150, 1.5
	buckets := d.expectedBuckets(g)
	w.publish = perUser*float64(g.Nodes()) + perBucket*buckets
	if d.teamShare < 1 {
		w.publish += perSorted * float64(g.Edges())
	}
	for i := range g.Nodes() {
		w.count += perPair * float64(d.userWork(d.roster.listLength(g, i)))
	}
	if wire {
		w.wire = perEncoded * buckets
	}
	return w
}
