// Package stream protects a byte stream of any length against damage in
// storage or transit.
//
// A [Writer] adds parity to what passes through it and a [Reader] repairs and
// removes it, in the manner of compress/gzip. The format describes itself, so
// a Reader needs no options. [Writer.Flush] serves live streams, a [ReaderAt]
// reads from the middle, and [Repair] restores the stored bytes themselves.
//
// # What survives
//
// Data travels in blocks of about 2 MiB, each made of thousands of interleaved
// RS(255,223) codewords. Every KiB carries a checksum, which turns a burst
// of damage into erasures, at half the cost of errors. When noise spoils the
// checksums as well, the Reader decodes errors instead. The block's header is
// repeated every 64 KiB.
//
// The default costs 15%. For that, a stream of 1 MiB of data or more
// survives a burst of 64 KiB in each of its MiB, wherever the bursts fall, or
// 1% of all its bytes changed at random. Bytes inserted, repeated or deleted inside
// a block are repaired too, and so are sectors that cannot be read. [WithParity] buys more or less.
//
// # What does not
//
// A Reader releases a block only when it matches the digest that the Writer
// took of it and follows the block before it. Anything else, truncation
// included, stops the Reader with a [*DamageError] that gives the byte range.
// [WithSalvage] carries on instead, with zeros in place of what is lost.
//
// Streams joined end to end decode to their data joined end to end, so the
// loss of one whole stream from such a series cannot be seen. The checksums
// guard against accidents and not against forgery.
//
// The format is specified in docs/stream-format.md in this module.
package stream
