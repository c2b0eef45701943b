// Package block turns one block of a stream into bytes, and back. It does not choose how
// long a block is, look for one in an input, or judge whether it belongs there. All that is
// package stream's. The whole format is specified in docs/stream-format.md.
//
// # The matrix
//
// A block holds Length bytes of data, with Parity bytes of parity in each codeword. Those two
// numbers fix its [Layout]:
//
//	columns   = ⌈Length / (255 − Parity)⌉
//	data rows = ⌈Length / columns⌉
//	rows      = data rows + Parity
//
// The data fills a matrix row by row, zeros complete its last row, and the parity rows follow.
// Each column is a codeword of RS(rows, data rows), with polynomial 0x11d and first root 0.
//
// A strip is 1,024 columns side by side; the last may have fewer. A piece is one row of one
// strip. Pieces are numbered along each row, and then down:
//
//	             strip 0    strip 1    strip 2
//	           ┌──────────┬──────────┬────┐
//	data       │ piece 0  │ piece 1  │ 2  │
//	           │ piece 3  │ piece 4  │ 5  │
//	           ├──────────┼──────────┼────┤
//	parity     │ piece 6  │ piece 7  │ 8  │
//	           └──────────┴──────────┴────┘
//
// Each piece has a check of 4 bytes, which is a checksum and not one of the code's equations:
//
//	check = (XXH3(piece) xor Digest xor the piece's number) mod 2^32
//
// A piece that fails it can be treated as an erasure, at half the cost of errors. A block of
// fewer than 64 columns is narrow, and has no checks.
//
// # The stored bytes
//
// The pieces are stored in order, each followed by its check. A copy of the header comes before
// every 64th piece, and after the last. A block with no data is two copies.
//
//	copy 0 │ piece 0, check │ … │ piece 63, check │ copy 1 │ piece 64, check │ … │ last copy
//
// A copy is one codeword of RS(64,48). Its integers are little-endian, and [Header] says
// what they mean.
//
//	offset  0      8        9     10     11      12      16      24    32  40      48
//	        magic  version  copy  flags  parity  length  offset  link  id  digest  16 of parity
//
// The copies differ only in their number, so any one of them says where its block starts and ends.
//
// # Use
//
// A [Coder] reads and writes single copies of headers, and makes an [Encoder] or a [Decoder]
// for whole blocks.
package block
