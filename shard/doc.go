// Package shard finds and repairs silent corruption in storage stripes, from
// their parity alone: no checksums, and no re-encoding of stripes that
// klauspost/reedsolomon, ISA-L or storj.io/infectious wrote.
//
// A stripe is a [][]byte of equally long shards that do not overlap, the data
// first and then the parity. A missing shard has length 0. A column is the bytes
// at one offset of every shard, and each column is a Reed-Solomon codeword.
//
// [Codec.Encode], [Codec.Verify], [Codec.Reconstruct] and their relatives mean
// what they do in klauspost/reedsolomon. [Codec.Correct] goes further. It
// repairs a stripe if every column has
//
//	2·corrupt + missing ≤ parity,
//
// whichever shards those are, and says which they were.
//
// # Bursts
//
// When the same shards are bad over a range of columns, a sector or the whole
// length, that range is a burst. Its columns together give away which shards are
// bad even when no one column can, provided that the shards' errors are linearly
// independent, as garbage is. Correct then repairs up to
//
//	parity − missing − 1
//
// corrupt shards: three of a 10+4 stripe.
//
// # What a repair means
//
// Damage past these bounds is usually refused, with the stripe untouched. But a
// column that is past them can look like lesser damage to other shards, and then
// the repair is wrong: for 10+4, about one such column in a thousand. A sector of
// garbage is far safer, as all its columns would have to mislead. Damage that is
// alike in every column is not: a constant fill, or sparse data zeroed or stale.
// docs/shards.md has the measured rates, and [WithMaxErrors] lowers them.
package shard
