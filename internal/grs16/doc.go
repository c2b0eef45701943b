// Package grs16 is the engine for wide symbols, of 9 to 16 bits. It finds the errors of one word
// of a generalized Reed-Solomon code from its syndromes
//
//	S_j = Σ Y_i·X_i^j,
//
// where Y_i, the weighted error, is the error at the locator X_i times the code's multiplier v_i.
//
// The steps are those that package grs takes on a tile. But the wide kernels multiply only by
// constants, and not lane by lane. So the linear stages are vectors, and the rest goes one word
// at a time, by logarithms.
//
// There are two layers:
//
//   - A [Solver] takes syndromes and [Positions], and knows nothing else of the code. Packages
//     leopard and par2 bring syndromes of their own. Start reading at [Solver.Solve].
//   - A [Cyclic] finds the syndromes of a cyclic code, for up to 64 words in a [Tile], and
//     encodes. Package wide is built on it. Start at [Cyclic.Start].
//
// Nothing here checks its arguments.
package grs16
