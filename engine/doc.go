// Package engine counts triangles and 4-cycles under edge local differential privacy, by simulating every
// user of a two-round protocol.
//
// A [Config] names an [Algorithm] and its budget. [NewPlan] resolves it for a graph, and [Plan.Run] runs
// one trial. The same protocol also exists in literal form, as a [User] and a [Server] that exchange
// encoded messages; with one seed, both forms give the same estimate.
//
// All noise comes from a seeded, non-cryptographic generator, in floating point. That is right for
// simulation, and wrong for releasing real data: whoever knows the seed can remove the noise.
package engine
