// Package engine counts triangles, 4-cycles and stars under edge local differential privacy, by simulating
// every user of a protocol.
//
// A [Config] names an [Algorithm] and its budget. [NewPlan] resolves it for a graph, and [Plan.Run] runs
// one trial. Every algorithm is a [protocol.Protocol]; a [Catalog] lists the built-in ones, and
// Config.Protocol takes one of your own.
//
// All noise comes from a seeded, non-cryptographic generator, in floating point. That is right for
// simulation, and wrong for releasing real data: whoever knows the seed can remove the noise.
package engine
