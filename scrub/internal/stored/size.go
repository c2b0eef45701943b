package stored

// How long the shards should be. Nothing records that, so their sizes vote.

import "slices"

func rightSize(shards []Shard, layout *Layout) int64 {
	if layout.ZeroPad {
		return paddedSize(shards, layout)
	}
	return plainSize(shards, layout.Data)
}

// plainSize is the size that most shards have, or more if there are enough longer ones to rebuild the
// rest from. With 2 data shards, sizes of 10, 10, 10, 50 and 60 give 50. Some shard must exist.
func plainSize(shards []Shard, data int) int64 {
	sizes := make([]int64, 0, len(shards))
	for i := range shards {
		if !shards[i].Unopened() {
			sizes = append(sizes, shards[i].Size)
		}
	}
	slices.Sort(sizes)
	rebuildable := sizes[max(0, len(sizes)-data)]
	return max(commonest(sizes), rebuildable)
}

// paddedSize is for data that may be short, so only the longest data shard votes with the parity.
// But two long data shards are no accident, and outweigh any vote.
func paddedSize(shards []Shard, layout *Layout) int64 {
	var longest, secondLongest int64 // of the data
	var votes []int64
	for i := range shards {
		size := shards[i].Size
		switch {
		case shards[i].padded:
			secondLongest = max(secondLongest, min(longest, size))
			longest = max(longest, size)
		case size > layout.Header && !layout.IsSuspect(i):
			votes = append(votes, size)
		}
	}
	votes = append(votes, longest)
	slices.Sort(votes)
	return max(commonest(votes), secondLongest)
}

// commonest returns the size that occurs most often in an ascending list, and in a tie the larger.
// Empty files have no vote, because a crash or a full disk leaves many of them at once.
func commonest(sizes []int64) int64 {
	var winner int64
	var mostVotes, votes int
	for i, size := range sizes {
		if i > 0 && size != sizes[i-1] {
			votes = 0
		}
		votes++
		if size > 0 && votes >= mostVotes {
			winner = size
			mostVotes = votes
		}
	}
	return winner
}
