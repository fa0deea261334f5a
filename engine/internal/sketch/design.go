// Package sketch is this project's two protocols for triangles and 4-cycles. In both, a user adds its list up into a
// few buckets with random signs, so the download follows nodes plus edges. They differ in their roster: the sketch has
// every edge do every job, and the teams protocol gives each edge one. docs/sketch.md and docs/teams.md have the
// definitions and the proofs.
package sketch

import (
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/internal/sketch/kernel"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// design is one algorithm with all its parameters: what the literal and the fast form share.
type design struct {
	protocol.Setting
	fourCycles bool
	release    release
	roster     roster
	traits
	rate     float64 // λ, for triangles
	buckets  int     // m, for 4-cycles
	families int     // F, for 4-cycles
	step     int32   // q: the server rounds buckets to its multiples
	// ε0, ε1 and ε2.
	degreeBudget, rowBudget, countBudget float64
	degreeNoise, bucketNoise             keyed.Geometric

	last *lastProfile // shared by the copies that trials deal
}

// release is how a user makes its count private.
type release struct{ capped bool }

// unlimited is an allowance that no sum reaches.
const unlimited = 1 << 62

// visible returns the number of users, counted from user 0, whose rows a user may download.
func (d *design) visible(user int) int {
	if d.prefix {
		return user
	}
	return d.Nodes
}

func (d *design) hasRow(user int) bool { return d.roster.seat(user).team != nobody }

func (d *design) counts(user int) bool { return d.roster.seat(user).reads != nobody }

func (d *design) noisyDegree(degree int, random *protocol.Random) int32 {
	return int32((*ledger.Source)(random).AddGeometric(float64(degree), d.degreeNoise))
}

// rowBuckets returns m for a user who published a degree.
func (d *design) rowBuckets(user int, degree int32) int {
	switch {
	case !d.hasRow(user):
		return 0
	case d.fourCycles:
		return d.buckets
	}
	return bucketsAt(d.rate, d.roster.rowLength(user, degree))
}

// bucketsAt rounds 1 + λ·degree to the nearest power of two on a logarithmic scale.
func bucketsAt(rate, degree float64) int {
	return 1 << (bits.Len(uint(math.Sqrt2*min(kernel.MostBuckets, 1+rate*max(0, degree)))) - 1)
}

// addNoise makes a row of sums private.
func (d *design) addNoise(buckets []int32, random *protocol.Random) {
	(*ledger.Source)(random).AddGeometricTo(buckets, d.bucketNoise)
}

// coarsen is the server's rounding of row k to multiples of the step, up or down at random so that the mean stays.
func (d *design) coarsen(buckets []int32, k int, key keyed.Key) {
	if d.step == 1 {
		return
	}
	random := key.At(k).Stream()
	for t, bucket := range buckets {
		bucket += int32(random.Below(int(d.step)))
		buckets[t] = bucket - (bucket%d.step+d.step)%d.step
	}
}

// noiseScale returns 1/η for the noise G(η) on a count with the given allowance, or 0 where there is none.
func (d *design) noiseScale(allowance int64) float64 {
	if !d.release.capped {
		return 0
	}
	return float64(allowance) / d.countBudget
}

// noisyCount makes a capped count private.
func (d *design) noisyCount(count float64, allowance int64, random *protocol.Random) float64 {
	if scale := d.noiseScale(allowance); scale > 0 {
		return random.AddGeometric(count, 1/scale)
	}
	return count
}

// noiseVariance returns the variance of G(η).
func noiseVariance(eta float64) float64 {
	gap := math.Expm1(-eta)
	return 2 * (1 + gap) / (gap * gap)
}

// bucketVariance returns the variance of a bucket after rounding, given that of its noise and how many neighbours
// fall in it.
func (d *design) bucketVariance(noise, members float64) float64 {
	exact, step := max(noise+members, 1e-9), float64(d.step)
	// Rounding adds (q² − 1)/6 to a bucket that is spread over several steps, and (q − |y|)·|y| to a smaller one.
	return exact + min((step*step-1)/6, (step-1)*min(exact, 0.75*math.Sqrt(exact)))
}

// weight is the factor on the sum of all users' answers. A pair shares a family once in F times.
func (d *design) weight() float64 {
	if d.fourCycles {
		return float64(d.families) / d.seen
	}
	return 1 / d.seen
}

// serverKeys returns a trial's public seed, and the key of the server's rounding.
func (d *design) serverKeys(trial int) (public, rounding keyed.Key) {
	random := d.CollectRandom(trial, 0)
	return keyed.Key(random.Uint64()), keyed.Key(random.Uint64())
}

// hashes is the public hashes of a trial, and the design with that trial's roster.
type hashes struct {
	*design
	nodes, rows keyed.Key
}

func (d *design) hashes(public keyed.Key) hashes {
	dealt := *d
	dealt.roster = d.roster.deal(public.At(2))
	return hashes{design: &dealt, nodes: public.At(0), rows: public.At(1)}
}

func (h *hashes) fingerprint(node int) uint32 { return uint32(h.nodes.Word(node)) }

func (h *hashes) rowHash(k int) kernel.Hash { return kernel.NewHash(uint64(h.rows.At(k))) }

func (h *hashes) family(node int) int {
	return int(uint64(h.fingerprint(node)) * uint64(h.families) >> 32)
}

// fill adds the signs of user k's list to its buckets.
func (h *hashes) fill(buckets []int32, k int, list []uint32) {
	if h.fourCycles {
		key := h.rows.At(h.family(k))
		for _, node := range list {
			random := key.Word(int(node))
			buckets[random>>32*uint64(len(buckets))>>32] += int32(random&2) - 1
		}
		return
	}
	hash, size := h.rowHash(k), logOf(len(buckets))
	for _, node := range list {
		bucket, sign := hash.Place(h.fingerprint(int(node)), size)
		buckets[bucket] += sign
	}
}

func logOf(buckets int) uint8 { return uint8(bits.Len(uint(buckets)) - 1) }
