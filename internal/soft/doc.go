// Package soft decodes a frame past half the distance, with a receiver's word on how reliable each
// symbol is.
//
// An erasure costs one check, and an error two. So a word with too many errors can still be
// decoded if enough of them are erased, and they tend to be among its least reliable symbols. A
// trial guesses a pattern of erasures and decodes. The engine runs 64 trials at once.
//
// The more that is erased, the likelier it is that a wrong codeword fits. So what a trial finds
// is only a candidate. The frame is taken when the caller's checksum accepts it, or without one,
// when noise would hardly have given its candidates.
//
// Start reading at [Search.Run]. patterns.go chooses the erasures, and odds.go weighs the chance.
package soft
