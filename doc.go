// Package rsmend finds and repairs corrupt bytes with Reed-Solomon codes, at
// gigabytes per second.
//
// A codeword is K data symbols followed by N−K parity symbols, one byte each. It
// can be repaired when
//
//	2·errors + erasures ≤ N−K,
//
// where an erasure is a symbol that the caller knows to be suspect, and an error
// is one that the decoder has to find. A frame is one codeword, or several
// interleaved so that a burst of damage is spread among them.
//
// Choose [Params], or [Lookup] those of a standard, and make a [Code] with
// [New]. [Code.AppendFrames] protects data, [Code.DecodeBatch] repairs it and
// [Code.AppendData] takes it out again. The speed comes from decoding 64
// codewords at once, so pass as many per call as you have.
//
// # What a repair means
//
// A word is changed exactly when a codeword lies within the bound above, and
// then it becomes that codeword. Any other word is left as it came, and
// reported. Damage far past the bound can land within it of a different
// codeword, which no decoder can tell from a repair. For RS(255,223) the chance
// is 3 in 10^14, but for short parity or many erasures it is large:
// [WithMaxErrors] lowers it, and a checksum of the data catches the rest.
//
// # Other packages
//
// Package wide has symbols of 9 to 16 bits. Packages shard and scrub work on storage
// stripes, package stream on pipes, and package par2 on files where they lie.
// Packages decode and decode/list hold the algebra, and package kernels chooses
// the vector instructions.
package rsmend

//go:generate go run -C gen .
