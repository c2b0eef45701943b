package ambiguity

// BlamesGood is the reason of doubtBlamedGoodShard.
var BlamesGood = &Reason{text: "the nearest codeword would change a shard that is known to be good"}

// doubtBlamedGoodShard guards against any misleading fault that the caller's knowledge exposes.
//
// Example: shard 3 of 4+2 is given new data, and the parity is not. The nearest codeword would roll that back.
// But the caller has a checksum of shard 3, and gives it as good.
//
// Test: a blamed shard is among the good ones.
//
// Exempt: nothing. A stripe with good shards has no rows of noise.
func doubtBlamedGoodShard(r *sectorRow, _ *scratch, doubts doubtSink) {
	if r.stripe.anyGood(r.blamed) {
		doubts.raise(rowDoubt{columns: r.columns, reason: BlamesGood})
	}
}
