// Package shard finds and repairs silent corruption in storage stripes, from
// their parity alone: no checksums, and no re-encoding of stripes that
// klauspost/reedsolomon, ISA-L or storj.io/infectious wrote.
//
// A stripe is a [][]byte of equally long shards that do not overlap, the data
// first and then the parity. A missing shard has length 0. A column is the bytes
// at one offset of every shard, and each column is a Reed-Solomon codeword.
//
// [Codec.Encode], [Codec.Verify], [Codec.Reconstruct] and their relatives do
// what they do in klauspost/reedsolomon. [Codec.Repair] goes further. It
// repairs a stripe if every column has
//
//	2·corrupt + missing ≤ parity,
//
// whichever shards those are, and says which they were.
//
// # Many shards
//
// Past 256 shards, [New] chooses [Leopard16], whose time for each column grows as n log n.
//
// # Bursts
//
// When the same shards are bad over a range of columns, a sector or the whole
// length, that range is a burst. Its columns together give away which shards are
// bad even when no one column can, provided that the shards' errors are linearly
// independent, as garbage is. That repairs up to
//
//	parity − missing − 1
//
// corrupt shards: three of a 10+4 stripe.
//
// # What a repair means
//
// Damage past these bounds is usually refused, with the stripe untouched. But it can
// look like lesser damage to other shards, and what disks do often does: zeroed parity
// over sparse data, a half-written update, a rebuild from a rotten shard, sectors in the
// wrong place. Repair looks for those, and refuses with [ErrAmbiguous] where two explanations fit; [Hints] settle
// that. [Codec.Correct] takes the nearest codeword regardless, which suits random noise.
//
// No decoder can tell new data whose parity was never written from rot. That takes a
// checksum. docs/refusals.md has the rules, and docs/shards.md the measured rates of wrong repairs.
package shard
