// Package grs is the engine behind every codec of up to 8 bits. It encodes and decodes
// generalized Reed-Solomon codes, whose codewords c satisfy
//
//	S_j = Σ v_i·X_i^j·c_i = 0  for j < r,
//
// with distinct locators X_i and non-zero multipliers v_i. For any other word the syndromes
// S_j depend on its errors alone, and decoding is finding the fewest errors that give them.
//
// Decoding one word is a chain of small steps that leaves vector instructions little to do.
// So the engine puts 64 words side by side, one to a lane, and takes each step on all of them.
//
// # Using it
//
// A [Spec] describes a code, and [New] makes its tables. Then there are three ways in:
//
//   - [Code.Frames] gives a codec for words that lie back to back, or interleaved.
//   - [Code.EncodeColumns], [Code.SolveColumns] and their like work on the columns of a stripe.
//   - [Code.Try] decodes one word under 64 patterns of erasures.
//
// Only the methods of [Frames] that return an error check their arguments. No error has a
// package prefix: the public package that passes it on adds its own.
//
// # Reading it
//
// Start with word.go, which decodes one word as a textbook does, and tile.go, which does the
// same to 64 with the help of transforms.go. Then follow a call from frames.go through
// batch.go to repair.go, which chooses between the two. The other files each open with their job.
//
// Beside the glossary in docs/architecture.md, they use these words:
//
//   - A symbol has up to three forms: as it is stored, as an element of the field (they differ
//     only by [Spec.Basis]), and in the working representation, which is whichever the backend
//     multiplies fastest. Single words are solved in the second, and tiles in the third.
//   - Moments are what the first pass over a tile yields: an invertible function of its
//     syndromes. They are enough to tell a clean word, which is a codeword, from a dirty one.
//   - A weighted error is Y_i = v_i·error_i. The solvers find those.
//   - A group is the words that are moved from frames into tiles at once.
//   - A set of lanes is a uint64, with bit l for lane l. The step "set &= set - 1" drops its lowest.
package grs
