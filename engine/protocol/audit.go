package protocol

import "context"

// Auditor searches the steps that Protocol.Audit describes for neighbouring lists that their noise does not hide.
// Most protocols need none of this: the audit watches their literal form by itself.
type Auditor interface {
	// RoundOne records the largest logarithm of a likelihood ratio that one neighbour causes in a value that is
	// published directly, such as a randomized bit, beside the budget that pays for it.
	RoundOne(logRatio, budget float64)
	// Search tries many lists on one step of one user.
	Search(context.Context, Probe) error
	// Workers is the number of goroutines that the protocol may use.
	Workers() int
}

// Probe is one user about to add noise to a number, with everything published so far held fixed.
type Probe struct {
	// Answer returns, for each list of neighbours, the number and the scale of its noise. It should call the
	// code that a trial runs.
	Answer func(lists [][]uint32) ([]Answer, error)
	// Candidates is the nodes that a list may hold, in ascending order.
	Candidates []uint32
	// Hides is the change that noise of scale 1 may hide: for Laplace or geometric noise, the step's budget.
	Hides float64
	// Growth is the logarithm of the factor by which one neighbour may change the scale. It is 0 except under
	// smooth sensitivity.
	Growth float64

	// Size is the length of the lists for a guided search. With 0, every list of up to 16 candidates is tried.
	Size int
	// Partners may list, for each node, the nodes with which it adds the most. A guided search starts there.
	Partners [][]uint32
	// Random drives a guided search. It may be nil.
	Random *Random

	// The rest only describes a witness.
	Setting               Setting
	User, PublishedDegree int
	Unusual               bool // the setting is far from the one asked for, or the published values are unlikely
}

// Answer is a user's number before its noise, and the scale of that noise.
type Answer struct{ Value, Scale float64 }
