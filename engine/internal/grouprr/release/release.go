// Package release defines the last step: how a user bounds its count and how much noise it adds.
package release

import (
	"iter"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr/download"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/internal/keyed"
)

// Setting is everything about a run that is public before it starts.
type Setting struct {
	Mechanism mech.Mechanism
	Gate      download.Gate
	// The budgets ε0, ε1 and ε2.
	DegreeBudget, RowBudget, CountBudget float64
	// Weight is W: W·hit − σ is an unbiased estimate of an edge.
	Weight float64
	// FourCycles is set when 4-cycles are counted instead of triangles.
	FourCycles bool
}

// Visible returns the number of rows, counted from row 0, that user i's count can depend on.
func (s *Setting) Visible(i int) int {
	if s.FourCycles {
		return s.Mechanism.Users
	}
	return i
}

// Limit is a user's clipping thresholds. It is a function of published degrees only.
type Limit struct {
	Keep  int     // D: how many neighbours count
	Bound float64 // κ, or GroupRR's b
}

// Limiter gives the limit of user i, who published the given degree. It is not safe for concurrent use.
type Limiter func(i int, degree int32) Limit

// Influence is how much one more or one fewer neighbour can change a user's count.
type Influence struct {
	// Low and High are the extremes, over every other node, of that node's summed terms with the neighbours.
	Low, High float64
	// Step is M, the largest size of one term.
	Step float64
}

// User is what a release knows of one user. Neighbours are named by their index in ascending order.
type User struct {
	Index     int
	Limit     Limit
	Offsets   []float64 // σ of each low neighbour's row
	MinOffset float64   // σmin and σmax, over all rows below the user
	MaxOffset float64
	Influence Influence // only for a release whose Traits ask for it
}

// Hits gives the fast form a user's hits.
type Hits interface {
	// Rows returns the two ends j < k of the hits in the next few rows k. These start at from, which is at least 1, and
	// stop before an end of its choice, at most limit, where the caller goes on. Each neighbour meets its partners in
	// ascending order. If upper is nil, any hits are of row from. The slices are valid until the next call.
	Rows(from, limit int) (lower, upper []uint32, end int)
}

// EachHit yields the neighbours j < k of each hit among the first so many. Each meets its partners in ascending order.
func EachHit(hits Hits, neighbors int) iter.Seq2[uint32, uint32] {
	return func(yield func(j, k uint32) bool) {
		for from := 1; from < neighbors; {
			lower, upper, end := hits.Rows(from, neighbors)
			for x, j := range lower {
				k := uint32(from)
				if upper != nil {
					k = upper[x]
				}
				if !yield(j, k) {
					return
				}
			}
			from = end
		}
	}
}

// Hit tells the plain form whether the neighbours j < k are a hit.
type Hit func(j, k int) bool

// Traits is what the protocol must provide for a release.
type Traits struct {
	Degrees   bool // it reads published degrees
	Planned   bool // a limit depends on all users' degrees, so the server computes and sends it
	Influence bool // it reads User.Influence
	Whole     bool // it clips nothing, so the estimate is unbiased
	Noise     Noise
}

// Release is one way to make a count private.
type Release interface {
	Traits() Traits
	// Limiter prepares the limits, with at most so many goroutines. Only a Planned release may read degrees.
	Limiter(s *Setting, degrees []int32, workers int) Limiter
	// Count returns the sum of the estimates over all pairs of neighbours, and that sum after clipping.
	// scratch has one zero for each neighbour, and may be left changed.
	Count(s *Setting, u *User, hits Hits, scratch []uint32) (count, clipped float64)
	// Plain returns the clipped sum by its definition. It is the twin of Count.
	Plain(s *Setting, u *User, hit Hit) float64
	// Scale returns the factor on the user's draw of Noise.
	Scale(s *Setting, u *User) float64
	// Forecast predicts, from published degrees, the squared error that the release adds to the estimate.
	Forecast(s *Setting, degrees []int32) float64
}

// Noise is a distribution of unit scale.
type Noise uint8

// The distributions.
const (
	Laplace Noise = iota // density ∝ exp(−|z|)
	Quartic              // density ∝ 1/(1 + z⁴)
)

// Draw returns one value.
func (n Noise) Draw(source keyed.Stream) float64 {
	if n == Quartic {
		return source.Quartic()
	}
	return source.Laplace()
}

// Law returns the distribution as the ledger knows it.
func (n Noise) Law() ledger.Law {
	if n == Quartic {
		return ledger.Smooth
	}
	return ledger.Laplace
}

// Variance returns the variance of a draw.
func (n Noise) Variance() float64 {
	if n == Quartic {
		return 1
	}
	return 2
}

// total returns the sum of the estimates of all pairs among the first kept neighbours, of which hits are hits.
func (u *User) total(s *Setting, hits float64, kept int) float64 {
	var offsets float64
	for k, offset := range u.Offsets[:kept] {
		offsets += float64(k) * offset
	}
	return s.Weight*hits - offsets
}

// Unclipped returns the sum of the estimates of all pairs of neighbours, given the number of hits among them.
func (u *User) Unclipped(s *Setting, hits int) float64 {
	return u.total(s, float64(hits), len(u.Offsets))
}

func (u *User) kept() int { return min(len(u.Offsets), u.Limit.Keep) }

// Sum adds up the estimates of all pairs of the first kept neighbours, one pair at a time.
func (u *User) Sum(s *Setting, hit Hit, kept int) float64 {
	var sum float64
	for k := range kept {
		for j := range k {
			sum += u.estimate(s, hit(j, k), k)
		}
	}
	return sum
}

func (u *User) estimate(s *Setting, hit bool, k int) float64 {
	if hit {
		return s.Weight - u.Offsets[k]
	}
	return -u.Offsets[k]
}

// countRows returns the number of hits whose upper neighbour is in from..to-1.
func countRows(hits Hits, from, to int) (found int) {
	for k := max(1, from); k < to; {
		lower, _, end := hits.Rows(k, to)
		found, k = found+len(lower), end
	}
	return found
}

func square(x float64) float64 { return x * x }

// laplaceForecast sums the variance of a Laplace release that does not clip in practice.
func laplaceForecast(r Release, s *Setting, degrees []int32) (variance float64) {
	limiter := r.Limiter(s, degrees, 1)
	user := User{MinOffset: s.Mechanism.Offset(float64(slices.Min(degrees))), MaxOffset: s.Mechanism.Offset(float64(slices.Max(degrees)))}
	for i, degree := range degrees {
		user.Index, user.Limit = i, limiter(i, degree)
		variance += Laplace.Variance() * square(r.Scale(s, &user))
	}
	return variance
}
