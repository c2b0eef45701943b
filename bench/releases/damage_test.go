package releases

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/rstest"
)

// anySize returns from 1 to most, and is as often in one power of two as in another.
func anySize(rng rstest.Rand, most int) int {
	limit := max(1, most)
	for limit > 1 && rng.IntN(8) > 0 {
		limit = (limit + 1) / 2
	}
	return 1 + rng.IntN(limit)
}

// nearAnEdge returns an offset in size bytes. Three times in four it is at or near one of the edges.
func nearAnEdge(rng rstest.Rand, size int, edges []int) int {
	if rng.IntN(4) == 0 {
		return rng.IntN(size)
	}
	distance := anySize(rng, 200) - 1
	if rng.IntN(2) == 0 {
		distance = -1 - distance
	}
	return max(0, min(size-1, edges[rng.IntN(len(edges))]+distance))
}

// The ways in which bytes go wrong. Those up to garbled keep their places.
const (
	flipped = iota
	likeItsNeighbour
	zeroed
	garbled
	deleted
	inserted
	repeated
	truncated
	ways
)

// damage returns a copy of b that has gone wrong in some way, and says how.
func damage(rng rstest.Rand, b []byte, edges []int, way int) ([]byte, string) {
	if len(b) == 0 {
		return b, ""
	}
	b = bytes.Clone(b)
	at, n := nearAnEdge(rng, len(b), edges), anySize(rng, len(b))
	if way <= likeItsNeighbour {
		n = 1
	}
	from := max(0, at-rng.IntN(n))
	to := min(len(b), from+n)
	switch way {
	case flipped:
		b[from] ^= 1 << rng.IntN(8)
	case likeItsNeighbour:
		b[from] = b[max(0, min(len(b)-1, from-1+2*rng.IntN(2)))]
	case zeroed:
		clear(b[from:to])
	case garbled:
		copy(b[from:to], rng.Bytes(n))
	case deleted:
		b = slices.Delete(b, from, to)
	case inserted:
		from, to = at, at+n
		b = slices.Insert(b, at, rng.Bytes(n)...)
	case repeated:
		b = slices.Concat(b[:to], b[from:])
	case truncated:
		from, to = at, len(b)
		b = b[:at]
	}
	name := [ways]string{"flipped", "like its neighbour", "zeroed", "garbled", "deleted", "inserted", "repeated", "truncated"}[way]
	return b, fmt.Sprintf("; %d to %d %s", from, to-1, name)
}
