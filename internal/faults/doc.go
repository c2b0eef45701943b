// Package faults makes stripes with the data and the damage that disks have, for tests and for
// the trial in bench/cmd/miscorrection.
//
// A [Source] makes data, a [Codec] encodes it into a [Stripe], and a fault of some [Kind] changes what is
// found there. A [Trial] does all three, and says what may be asked of a decoder: some stripes are
// counted [Apart], since none could get them right. A [Disk] is for tests that need read errors.
//
// Everything is drawn from the caller's generator. The figures in docs/shards.md are for certain seeds, so a
// change to the number or the order of the draws changes them all.
//
// A "row" here is always a sector row.
package faults
