package fast

import (
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/scheme"
)

// Costs forecasts what the fast form of a scheme takes.
type Costs struct{ *scheme.Scheme }

// Size is what the cost of a trial depends on.
type Size struct{ Nodes, Edges, Pairs float64 }

// lookups returns about how many bits of published rows a trial reads, apart from laying them out as lists.
func (p Costs) lookups(size Size) float64 {
	if p.FourCycles {
		return size.Edges * size.Nodes * 2 / 3
	}
	return size.Pairs * p.Gate.Rate(&p.Mechanism)
}

// PrefersStored reports whether holding the rows whole is the faster way. A lazy lookup costs little more
// than a stored one, so each bit must be read several times to repay building and keeping it. Laying lists out is
// faster from lazy rows, which stay in cache.
func (p Costs) PrefersStored(size Size) bool {
	return !sweepsHits(p.Scheme) && p.lookups(size) > 8*p.Mechanism.Bits(p.Mechanism.Users)
}

func (p Costs) density(size Size) float64 {
	m := &p.Mechanism
	return (float64(m.Base) + float64(m.Step)*size.Edges/max(1, m.Bits(m.Users))) / mech.Unit
}

// Bytes returns an upper estimate of the memory that one trial takes beside the graph, wire sample included.
func (p Costs) Bytes(size Size, stored bool, workers int) float64 {
	const perUser, perLifted, wireSample = 170, 24, 32e6
	m, n := &p.Mechanism, size.Nodes
	bytes := perUser*n + perLifted*size.Edges*float64(m.Step)/mech.Unit
	bytes += float64(workers) * (24*n + min(wireSample, m.Bits(m.Users)))
	if scans(p.Scheme, size.Pairs, size.Edges) {
		bytes += 24*n + 4*size.Edges
	}
	if stored {
		bytes += bitset.StoreBytes(m.Users, m.Bits(m.Users), p.density(size))
	}
	switch {
	case !p.Release.Traits().Influence:
		return bytes
	case p.FourCycles:
		return bytes + 4*n*n + float64(workers)*(24+8*cycleBand)*n
	default: // a tile's entries grow by appending, which can double them
		width := min(n, float64(int(1)<<columnShift(&p.Setting)))
		if m.Grouped() { // the lifted pairs, while they are sorted by node
			bytes += 40*n + 12*size.Edges*float64(m.Step)/mech.Unit*float64(m.GroupSize)
		}
		if p.Gate.Coin != 0 { // the crowds, which at worst share nothing
			bytes += 48*n + 16*size.Edges + float64(workers)*(52*n+float64(kernel.TalliesBytes(int(width))))
		}
		return bytes + 60*n + 2*4*n*width*p.density(size) + float64(workers)*2*8*tileNodes*width*p.density(size)
	}
}

func publishWork(size Size) float64 { return 200*size.Nodes + 60*size.Edges }

// PublishShare returns the share of Work that round 1 takes.
func (p Costs) PublishShare(size Size) float64 { return publishWork(size) / p.Work(size) }

// Work returns the cost of a trial, in units of roughly a nanosecond on one core. It serves to compare
// trials with each other, never as a measurement. A spec's max_trial_work skips cells by it, so it keeps its
// released values when the code gets faster.
func (p Costs) Work(size Size) float64 {
	work := publishWork(size) + p.lookups(size)
	if p.Mechanism.Grouped() {
		work += size.Pairs / 2
	}
	switch {
	case !p.Release.Traits().Influence:
		return work
	case p.FourCycles:
		return work + size.Nodes*size.Nodes*size.Nodes/15 + 2*size.Nodes*size.Edges
	default:
		return work + 2*size.Nodes*size.Nodes + size.Edges*size.Nodes*p.density(size)/2
	}
}
