package engine

import "github.com/grouprr/grouprr/engine/protocol"

// These are the types that an algorithm and its caller share. Package protocol describes them.
type (
	// Subgraph is what is counted. The empty value means Triangle.
	Subgraph = protocol.Subgraph
	// Guarantee is what is known of an algorithm's privacy.
	Guarantee = protocol.Guarantee
	// Split is the shares of ε that go to the degree, the row and the count.
	Split = protocol.Split
	// RowMode is how published rows are held. The empty value lets the engine choose.
	RowMode = protocol.RowMode
	// Result is the outcome of one trial.
	Result = protocol.Result
	// Seconds is the wall time of each phase.
	Seconds = protocol.Seconds
	// Wire is the mean size per user, in bytes, of all messages in each direction.
	Wire = protocol.Wire
	// ParameterError reports a Config that is impossible, in itself or for its graph.
	ParameterError = protocol.ParameterError
)

// The subgraphs.
const (
	Triangle  = protocol.Triangle
	FourCycle = protocol.FourCycle
)

// The guarantees.
const (
	Proven      = protocol.Proven
	AsPublished = protocol.AsPublished
	Claimed     = protocol.Claimed
	NotPrivate  = protocol.NotPrivate
)

// The row modes. They give identical results.
const (
	StoredRows = protocol.StoredRows
	LazyRows   = protocol.LazyRows
)
