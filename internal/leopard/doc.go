// Package leopard is the code of Leopard-RS stripes, in O(n log n) for each column.
//
// Elements are written in a Cantor basis, so the locator of position i is simply i. With m the
// power of two at or above the parity, the parity has the first positions of a block of m, and the
// data has the blocks after it. For 6 data shards and 3 of parity, m is 4:
//
//	position   0 1 2 3   4 5 6 7   8 9 10 11
//	shard      6 7 8 -   0 1 2 3   4 5 -  -
//
// The unused positions of the data hold zeros. Those of the parity are computed but not stored,
// and so count as erased.
//
// Let f_b be the polynomial of degree below m through block b. In a codeword those sum to zero, so
// the parity is the FFT of the sum of the data's inverse FFTs (Lin, Chung and Han).
//
// # Using it
//
// A [Code] is a shape, and a [Worker] is one goroutine's hold on a stripe of that shape. It can
// [Worker.Encode] and [Worker.Verify] any columns. With a [Plan] for the missing shards, it can
// [Worker.Rebuild] those, and in 16 bits it can [Worker.Find] errors beside them. Offsets are in
// bytes, and are multiples of [Granule]. Nothing here checks its arguments.
//
// # Reading it
//
// Start with worker.go, which encodes. Then read plan.go and erasures.go, and last errors.go.
// A Worker takes a strip of the stripe at a time, which is as many neighbouring columns as fit the
// cache. One shard's part of that is a run of vec.Rows, and the FFT treats a run as one symbol.
package leopard
