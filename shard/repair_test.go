package shard_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

const sector = faults.Sector

// repair runs Repair on a copy. A refusal must change nothing, and a report must
// describe the changes.
func repair(t testing.TB, c *shard.Codec, damaged [][]byte, h shard.Hints) ([][]byte, error) {
	t.Helper()
	got := clone(damaged)
	report, err := c.Repair(got, h)
	if err == nil {
		checkReport(t, report, damaged, got)
	} else {
		wantError(t, "a refusal", err, shard.ErrUncorrectable)
		wantShards(t, "after a refusal", got, damaged)
	}
	return got, err
}

func repairs(t testing.TB, c *shard.Codec, sent, damaged [][]byte, h shard.Hints) {
	t.Helper()
	got, err := repair(t, c, damaged, h)
	if err != nil {
		t.Fatalf("with %+v: got the error %q, want a repair", h, err)
	}
	wantShards(t, "after Repair", got, sent)
}

// ambiguous requires Repair to refuse with an AmbiguousError, and returns it.
func ambiguous(t testing.TB, c *shard.Codec, damaged [][]byte, h shard.Hints) *shard.AmbiguousError {
	t.Helper()
	_, err := repair(t, c, damaged, h)
	wantError(t, "Repair", err, shard.ErrAmbiguous)
	e, ok := errors.AsType[*shard.AmbiguousError](err)
	if !ok {
		t.Fatalf("the error is a %T, want an *AmbiguousError", err)
	}
	return e
}

func wantExplanation(t testing.TB, e *shard.AmbiguousError, want []int) {
	t.Helper()
	if !slices.ContainsFunc(e.Explanations, func(shards []int) bool { return slices.Equal(shards, want) }) {
		t.Fatalf("the explanations are %v, want %v among them", e.Explanations, want)
	}
}

// refuses requires Repair to find the nearest explanation, and an alternative among the others.
func refuses(t testing.TB, c *shard.Codec, damaged [][]byte, h shard.Hints, nearest, alternative []int) shard.Extent {
	t.Helper()
	e := ambiguous(t, c, damaged, h)
	if !slices.Equal(e.Explanations[0], nearest) {
		t.Fatalf("the explanations are %v, want %v first", e.Explanations, nearest)
	}
	wantExplanation(t, e, alternative)
	return e.Extent
}

func checksumOf(c *shard.Codec, sent [][]byte) shard.Hints {
	sum := func(shards [][]byte) [32]byte { return sha256.Sum256(bytes.Join(shards[:c.DataShards()], nil)) }
	want := sum(sent)
	return shard.Hints{Check: func(shards [][]byte) bool { return sum(shards) == want }}
}

func whole(size int, shards ...int) (h shard.Hints) {
	for _, i := range shards {
		h.Bad = append(h.Bad, shard.Range{Shard: i, End: size})
	}
	return h
}

// sparseStripe returns a stripe of zeros but for some bytes of shard 0.
func sparseStripe(t testing.TB, c *shard.Codec, size, at int, content string) [][]byte {
	shards := newStripe(t, c, rstest.NewRand(0), size, 1)
	copy(shards[0][at:], content)
	if err := c.Encode(shards); err != nil {
		t.Fatal(err)
	}
	return shards
}

func zero(shards [][]byte, from, to int, which ...int) [][]byte {
	shards = clone(shards)
	for _, i := range which {
		clear(shards[i][from:to])
	}
	return shards
}

func TestTheOnlyCopyIsNotErased(t *testing.T) {
	c := newCodec(t, 6, 3)
	sent := sparseStripe(t, c, 5*sector, sector, strings.Repeat("the only copy...", 512))
	damaged := zero(sent, 0, 5*sector, 6, 7, 8)
	_, e := repair(t, c, damaged, shard.Hints{})
	const want = "at offsets 4096 to 12287, the wrong shards are either [0] or [6 7 8] (only blank parity"
	if !strings.Contains(fmt.Sprint(e), want) {
		t.Errorf("got %q, want %q", e, want)
	}
	repairs(t, c, sent, damaged, shard.Hints{Good: []int{0}})
	repairs(t, c, sent, damaged, whole(5*sector, 6, 7, 8))
	repairs(t, c, sent, damaged, checksumOf(c, sent))

	// Other hints choose the other explanation.
	zeros := sparseStripe(t, c, 5*sector, 0, "")
	repairs(t, c, zeros, damaged, shard.Hints{Good: []int{7}})
	repairs(t, c, zeros, damaged, checksumOf(c, zeros))

	refuses(t, c, damaged, shard.Hints{Good: []int{3}}, []int{0}, []int{6, 7, 8})
	refuses(t, c, damaged, shard.Hints{Check: func([][]byte) bool { return true }}, []int{0}, []int{6, 7, 8})
	refuses(t, c, zero(sent, 5000, 5100, 6, 7, 8), shard.Hints{}, []int{0}, []int{6, 7, 8})
	refuses(t, c, zero(sent, 0, 5*sector, 0, 6, 8), shard.Hints{}, []int{7}, []int{0, 6, 8})
	bootSector := sparseStripe(t, c, sector, 510, "\x55\xaa")
	refuses(t, c, zero(bootSector, 0, sector, 6, 7, 8), shard.Hints{}, []int{0}, []int{6, 7, 8})

	// Rot elsewhere in the sector proves nothing.
	damaged = zero(sent, sector+512, 2*sector, 6, 7, 8)
	flip(rstest.NewRand(1), damaged, sector+10, 0)
	flip(rstest.NewRand(2), damaged, sector+11, 0)
	refuses(t, c, damaged, shard.Hints{}, []int{0}, []int{6, 7, 8})

	for column := range 8 {
		damaged = clone(zeros)
		damaged[2][100*column] = 1 << column
		repairs(t, c, zeros, damaged, shard.Hints{})
	}
}

func TestRebuildFromARottenShard(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(1)
	sent := newStripe(t, c, rng, 4*sector, 256)
	for _, rot := range []shard.Extent{{Start: sector, End: 2 * sector}, {Start: 5000, End: 5001}} {
		damaged := clone(sent)
		garble(rng, damaged, rot.Start, rot.End, 10)
		damaged[1], damaged[2] = nil, nil
		if err := c.Reconstruct(damaged); err != nil {
			t.Fatal(err)
		}
		if e := refuses(t, c, damaged, shard.Hints{}, []int{12, 13}, []int{1, 2, 10}); e != rot {
			t.Errorf("the range is %v, want %v", e, rot)
		}
		repairs(t, c, sent, damaged, whole(4*sector, 1, 2))
		repairs(t, c, sent, damaged, checksumOf(c, sent))
	}
}

func TestLostWrites(t *testing.T) {
	for _, shape := range [][2]int{{10, 4}, {100, 20}} {
		data, parity := shape[0], shape[1]
		c, rng := newCodec(t, data, parity), rstest.NewRand(2)
		old := newStripe(t, c, rng, 2*sector, 256)
		sent := clone(old)
		garble(rng, sent, sector, 2*sector, 3)
		if err := c.Encode(sent); err != nil {
			t.Fatal(err)
		}
		damaged := clone(old)
		damaged[3], damaged[data] = sent[3], sent[data]
		var lost []int
		for i := data + 1; i < data+parity; i++ {
			lost = append(lost, i)
		}
		refuses(t, c, damaged, shard.Hints{}, []int{3, data}, lost)
		repairs(t, c, sent, damaged, checksumOf(c, sent))
		repairs(t, c, old, damaged, checksumOf(c, old))

		// A write that stops halfway, or rot beside it, does not hide the mark.
		partial := clone(damaged)
		copy(partial[data][:sector+1000], old[data])
		flip(rng, partial, sector+2000, data)
		refuses(t, c, partial, shard.Hints{}, []int{3, data}, append([]int{data}, lost...))

		// With no parity written it is rot, to all but a hint.
		damaged[data] = old[data]
		repairs(t, c, old, damaged, shard.Hints{})
		repairs(t, c, sent, damaged, checksumOf(c, sent))
		if _, err := repair(t, c, damaged, shard.Hints{Good: []int{3}}); !errors.Is(err, shard.ErrAmbiguous) {
			t.Errorf("with shard 3 good: got the error %v, want ErrAmbiguous", err)
		}
		var allData []int
		for i := range data {
			allData = append(allData, i)
		}
		repairs(t, c, sent, damaged, shard.Hints{Good: allData})
	}
}

func TestFillsThatMisleadTogether(t *testing.T) {
	misled := 0
	for _, m := range matrices {
		c := newCodec(t, 4, 2, shard.WithMatrix(m))
		sent := sparseStripe(t, c, sector, 100, "one short record")
		for i := range sent {
			for k := range i {
				damaged := clone(sent)
				damaged[i], damaged[k] = bytes.Repeat([]byte{0xff}, sector), bytes.Repeat([]byte{0xff}, sector)
				if got, _ := correct(t, c, sent, damaged); got == wrong {
					misled++
				}
				if got, err := repair(t, c, damaged, shard.Hints{}); err == nil && !equal(got, sent) {
					t.Errorf("%v: shards %d and %d filled: got a wrong repair, want a right one or a refusal", m, k, i)
				}
			}
		}
	}
	if misled == 0 {
		t.Error("no case misleads Correct, want some that do")
	}
}

func TestASliverOfASector(t *testing.T) {
	c, rng := newCodec(t, 12, 6), rstest.NewRand(8)
	for _, size := range []int{sector + 1, sector + 2, 2*sector + 1} {
		sent := newStripe(t, c, rng, size, 256)
		for _, from := range []int{0, (size - 1) / 2 / sector * (sector - 1)} {
			damaged := clone(sent)
			garble(rng, damaged, from, size, 1, 2, 13)
			repairs(t, c, sent, damaged, shard.Hints{})
		}
	}
}

func TestBadRangesCostHalf(t *testing.T) {
	rng := rstest.NewRand(3)
	dual, _ := rsmend.Lookup("ccsds")
	dual.N, dual.K = 40, 8
	cyclic, err := shard.NewCyclic(dual)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []*shard.Codec{newCodec(t, 10, 4), newCodec(t, 200, 32, shard.WithConcurrency(2)), cyclic} {
		for range rstest.Rounds(20) {
			size, parity := 1+rng.IntN(3*sector), c.ParityShards()
			sent := newStripe(t, c, rng, size, 256)
			damaged, order := clone(sent), rng.Perm(len(sent))
			var h shard.Hints
			corrupt := rng.IntN(2)
			garble(rng, damaged, 0, size, order[:corrupt]...)
			for _, i := range order[corrupt : parity-corrupt] {
				if rng.IntN(4) == 0 {
					damaged[i] = nil
					continue
				}
				for range 2 {
					from := rng.IntN(size)
					to := from + rng.IntN(size-from+1)
					garble(rng, damaged, from, (from+to)/2, i)
					h.Bad = append(h.Bad, shard.Range{Shard: i, Start: from, End: to})
				}
			}
			h.Good = order[parity : parity+rng.IntN(3)]
			repairs(t, c, sent, damaged, h)
		}
	}
}

func TestCheckConfirms(t *testing.T) {
	c, rng := newCodec(t, 4, 2), rstest.NewRand(4)
	sent, other := newStripe(t, c, rng, 1000, 256), newStripe(t, c, rng, 1000, 256)
	h := checksumOf(c, sent)
	repairs(t, c, sent, sent, h)

	unchecked := clone(sent)
	unchecked[0], unchecked[5] = nil, nil
	repairs(t, c, sent, unchecked, h)
	flip(rng, unchecked, 7, 1)
	for _, damaged := range [][][]byte{other, unchecked} {
		if _, err := repair(t, c, damaged, h); err == nil || !strings.Contains(err.Error(), "check") {
			t.Errorf("a wrong stripe gave the error %v, want one that blames the check", err)
		}
	}

	ruined := clone(sent)
	garble(rng, ruined, 0, 1000, 4, 5)
	repairs(t, c, sent, ruined, h)
}

func TestCheckSettlesManySectors(t *testing.T) {
	c := newCodec(t, 4, 2)
	twoSectors := "a record, and then nothing" + string(make([]byte, 2*sector-26))
	sent := sparseStripe(t, c, 24*sector, 0, strings.Repeat(twoSectors, 12))
	repairs(t, c, sent, zero(sent, 0, 24*sector, 4, 5), checksumOf(c, sent))

	// Each of a few can have its own explanation.
	damaged := zero(sent, 0, sector, 4, 5)
	garble(rstest.NewRand(5), damaged, 3*sector, 4*sector, 2)
	repairs(t, c, sent, damaged, checksumOf(c, sent))
}

// Two lone errors in one column are a mark of a lost write, unless lone errors are everywhere.
func TestNoiseIsRepaired(t *testing.T) {
	c, rng := newCodec(t, 10, 4), rstest.NewRand(6)
	const size = 16 * sector
	sent := newStripe(t, c, rng, size, 256)
	for _, columns := range []int{60, 1000, 30000} {
		damaged := clone(sent)
		for k, column := range rng.Perm(size - sector)[:columns] {
			flip(rng, damaged, column, rng.Perm(14)[:1+k%40/39]...)
		}
		flip(rng, damaged, size-1, 2, 9)
		repairs(t, c, sent, damaged, shard.Hints{})
	}
}

func TestRepairIsTheSameEverywhere(t *testing.T) {
	rng := rstest.NewRand(7)
	var refused, repaired int
	for _, shape := range faults.Shapes {
		codecs := []*shard.Codec{newCodec(t, shape[0], shape[1], shard.WithConcurrency(2))}
		for _, b := range kernels.Available() {
			codecs = append(codecs, newCodec(t, shape[0], shape[1], shard.WithBackend(b)))
		}
		for round := range rstest.Rounds(120) {
			suite, kind := faults.Suites[rng.IntN(len(faults.Suites))], faults.Kind(round)%faults.Kinds
			if round%20 == 19 {
				suite.Sectors, suite.Faults = 24, 3 // enough for two goroutines
			}
			if !kind.Applies(shape[1]) {
				continue
			}
			s, _ := suite.Stripe(codecs[0], rng.Rand, kind)
			for range rng.IntN(2) * rng.IntN(200) {
				flip(rng, s.Found, rng.IntN(len(s.Found[0])), rng.IntN(len(s.Found)))
			}
			want, wantErr := repair(t, codecs[0], s.Found, shard.Hints{})
			for _, c := range codecs[1:] {
				what := fmt.Sprintf("%s, %s, %v", describe(c), suite.Name, kind)
				got, err := repair(t, c, s.Found, shard.Hints{})
				if !reflect.DeepEqual(err, wantErr) {
					t.Fatalf("%s: got the error %v, want %v", what, err, wantErr)
				}
				wantShards(t, what, got, want)
			}
			if wantErr == nil {
				repaired++
			} else {
				refused++
			}
		}
	}
	if refused == 0 || repaired == 0 {
		t.Errorf("%d refused and %d repaired, want some of each", refused, repaired)
	}
}

// Neither package imports the other, so each has its own constant.
func TestTheScanAndTheWeigherAgreeOnASector(t *testing.T) {
	if stripe.Sector != ambiguity.Sector {
		t.Errorf("stripe.Sector is %d, want ambiguity's, %d", stripe.Sector, ambiguity.Sector)
	}
}
