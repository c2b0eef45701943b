package burst

// Naming the shards of a burst (Metzner and Kapturowski).
//
// A column's syndromes are Σ e_i·h_i, where e_i is the error in shard i, and h_i is that shard's
// column of the check matrix. If d shards are corrupt and their errors are independent, the
// syndromes of a few columns have exactly the span of those d vectors h_i. While d is less than
// the number of checks, no other h_i lies in that span.

import (
	"math"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A naming is the shards that are corrupt in a burst.
type naming struct {
	shards   stripe.Set
	evidence stripe.Columns // from the burst's first column to the last that was needed to tell
}

// nameShards names at most so many shards, for the burst that starts with a failed column.
//
// The failed columns alone may be too few, as when a few bytes of one shard are wrong amid a long
// stretch of garbage in others. Then the columns before the burst lend their span, or else those
// after its first.
func nameShards(columns *classifier, first, mostShards int) (naming, bool) {
	var none stripe.Columns
	before := interval.Of(max(0, first-lendingColumns), first)
	after := interval.Of(first+1, min(first+1+lendingColumns, columns.size()))
	for _, lenders := range [...]stripe.Columns{none, before, after} {
		if named, ok := nameBeyond(columns, spanOfColumns(columns, lenders), first, mostShards); ok {
			return named, true
		}
	}
	return naming{}, false
}

// nameBeyond adds failed columns to a span that has been lent, until it is the span of some
// shards, and too well borne out for that to be chance.
func nameBeyond(columns *classifier, lent span, first, mostShards int) (naming, bool) {
	region := &columns.region
	seen := lent.clone()
	sieve := newSieve(region)
	samples := 0 // the failed columns that the lent span does not explain
	end := first + min(horizon, columns.size()-first)
	for x := first; x < end; x = columns.nextFailure(x+1, end) {
		syndromes := columns.syndromes(x)
		if lent.contains(syndromes) {
			continue
		}
		samples++
		grew := seen.extend(syndromes)
		if grew {
			if seen.rank() > mostShards {
				break
			}
			sieve.sift(&seen)
		}
		isSpanOfShards := sieve.inside.Len() == seen.rank()
		if isSpanOfShards && isConvincing(region, seen.rank(), lent.rank(), samples) {
			return naming{shards: sieve.inside, evidence: interval.Of(first, x+1)}, true
		}
	}
	return naming{}, false
}

// isConvincing reports whether so many columns are enough to name so many shards, of which some
// were lent. It sets the ways to choose the others against the checks that each column had to
// spare, in bits.
//
// For three shards of 10+4, there are 364 ways, or 8.5 bits, and each column has 8 to spare. So it
// takes three columns to be ahead by evidenceBits.
func isConvincing(region *stripe.Region, named, lent, samples int) bool {
	candidates := len(region.Present()) - lent
	choiceBits := 0.0 // of the binomial coefficient
	for k := range named - lent {
		choiceBits += math.Log2(float64(candidates-k) / float64(k+1))
	}
	spareBits := samples * (region.Checks() - named) * region.Field().Bits()
	return float64(spareBits) >= choiceBits+evidenceBits
}

// A sieve finds the shards whose h_i lies in a span, as the span grows. It keeps what is left of
// each h_i, so that no vector of the basis is taken out twice.
type sieve struct {
	shards     []int
	remainders []byte // of each shard's h_i in turn
	length     int    // of each
	reduced    int    // how many vectors of the basis have been taken out of them

	inside stripe.Set // the shards of which nothing is left
}

func newSieve(region *stripe.Region) sieve {
	shards := region.Present()
	remainders := make([]byte, 0, len(shards)*region.Checks())
	for _, shard := range shards {
		remainders = append(remainders, region.SyndromesOfOne(shard)...)
	}
	return sieve{shards: shards, remainders: remainders, length: region.Checks()}
}

// sift catches up with the span, which must be the same one each time.
func (s *sieve) sift(seen *span) {
	for k, shard := range s.shards {
		remainder := s.remainders[k*s.length:][:s.length]
		seen.reduce(remainder, s.reduced)
		if firstNonZero(remainder) < 0 {
			s.inside.Add(shard)
		}
	}
	s.reduced = seen.rank()
}
