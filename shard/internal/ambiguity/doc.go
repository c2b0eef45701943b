// Package ambiguity decides when a stripe is not to be repaired, for every matrix and symbol width.
//
// The nearest codeword is the right one if shards fail independently and at random. Disks also
// misplace, blank and half write their sectors, and people give the wrong matrix. One observation
// tells most of that from rot:
//
//	Rot is new information. A healthy sector that only looks wrong is a linear combination
//	of the other sectors in its sector row.
//
// The work has four steps:
//
//  1. Gather. A [Weigher] is shown the errors that the decoder finds, and collects them a sector
//     row at a time (weigher.go, row.go).
//  2. Apply the rules. Each looks at that sector row, and may raise a doubt. rules.go lists them
//     in order and says how to add one. Each has a file, rule_*.go, that can be read alone.
//  3. Settle. The [Findings] of all the goroutines are merged, and the doubts that the rest of the
//     stripe answers are dropped (findings.go).
//  4. Explain. For those that stand, a search finds the other shards that may be the wrong
//     ones (explain.go, alternatives.go).
//
// The words are those of the glossary in docs/architecture.md, and these:
//
//	row       Short for sector row. The 64 lanes of a kernel are always written vec.Row.
//	blamed    Said of a shard that the nearest codewords would change.
//	found     The bytes as they were read.
//	repaired  The bytes as the nearest codewords have them: those found, plus the errors.
//	in use    Not blank.
//
// In the examples, shards count from 0 and the parity comes last. docs/refusals.md has the same
// rules for users.
package ambiguity
