package shard_test

// The rules of docs/refusals.md, and their examples.

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/shard"
)

// eachMatrix runs a test on every matrix that has a shape, or under -short on one of each width.
func eachMatrix(t *testing.T, data, parity int, test func(t *testing.T, c *shard.Codec)) {
	for _, m := range everyMatrix() {
		c, err := shard.New(data, parity, shard.WithMatrix(m))
		inShortSuite := m == shard.Cauchy || m == shard.Leopard16
		if err != nil || testing.Short() && !inShortSuite {
			continue
		}
		t.Run(fmt.Sprintf("%v/%d+%d", m, data, parity), func(t *testing.T) { test(t, c) })
	}
}

// rowsOf returns a stripe with a row for each number, in which so many data sectors are random.
func rowsOf(t testing.TB, c *shard.Codec, used ...int) [][]byte {
	rng := rstest.NewRand(1)
	shards := newStripe(t, c, rng, len(used)*sector, 1)
	for row, count := range used {
		for i := range count {
			garble(rng, shards, row*sector, (row+1)*sector, i)
		}
	}
	return encode(t, c, shards)
}

func encode(t testing.TB, c *shard.Codec, shards [][]byte) [][]byte {
	if err := c.Encode(shards); err != nil {
		t.Fatal(err)
	}
	return shards
}

// rebuild writes some data shards anew from the first of the others, as if those were right.
func rebuild(t testing.TB, c *shard.Codec, shards [][]byte, which ...int) {
	inputs := slices.Clone(shards)
	clear(inputs[c.DataShards()+len(which):])
	for _, i := range which {
		inputs[i] = nil
	}
	if err := c.ReconstructData(inputs); err != nil {
		t.Fatal(err)
	}
	copy(shards, inputs[:c.DataShards()])
}

func exchange(shards [][]byte, from, to, a, b int) {
	held := bytes.Clone(shards[a][from:to])
	copy(shards[a][from:to], shards[b][from:to])
	copy(shards[b][from:to], held)
}

func fill(shards [][]byte, from, to int, which ...int) {
	for _, i := range which {
		copy(shards[i][from:to], bytes.Repeat([]byte{0xff}, to-from))
	}
}

// doubts requires that Correct be misled, and that Repair refuse for a reason. It returns the refusal.
func doubts(t *testing.T, c *shard.Codec, sent, found [][]byte, reason string) shard.AmbiguousError {
	t.Helper()
	if got, _ := correct(t, c, sent, found); got != wrong {
		t.Errorf("under Correct the stripe was %v, want it %v: otherwise the case shows nothing", got, wrong)
	}
	e := ambiguous(t, c, found, shard.Hints{})
	if !strings.Contains(e.Reason, reason) {
		t.Fatalf("got %v, want a refusal because %q", e, reason)
	}
	return *e
}

// offers requires an explanation, and that it give the right bytes as a hint.
func offers(t *testing.T, c *shard.Codec, sent, found [][]byte, e shard.AmbiguousError, truth ...int) {
	t.Helper()
	wantExplanation(t, &e, truth)
	var h shard.Hints
	for _, i := range truth {
		h.Bad = append(h.Bad, shard.Range{Shard: i, Start: e.Extent.Start, End: e.Extent.End})
	}
	repairs(t, c, sent, found, h)
}

func TestTheWrongSplit(t *testing.T) {
	for _, data := range []int{10, 100} {
		sent := rowsOf(t, newCodec(t, data, 4, shard.WithMatrix(shard.Cauchy)), data)
		c := newCodec(t, data+1, 3, shard.WithMatrix(shard.Cauchy))
		if e := doubts(t, c, sent, sent, "a combination of the other shards"); e.Likeliest != -1 {
			t.Errorf("explanation %d is the likeliest, want none", e.Likeliest)
		}

		// Rot in the same sector does not hide it.
		found := clone(sent)
		flip(rstest.NewRand(1), found, data+10, data)
		doubts(t, c, sent, found, "a combination of the other shards")
	}
}

func TestHalfWrittenUpdates(t *testing.T) {
	eachMatrix(t, 10, 4, func(t *testing.T, c *shard.Codec) {
		old := rowsOf(t, c, 10, 10)
		for _, length := range []int{1, 4, sector} {
			sent := clone(old)
			garble(rstest.NewRand(2), sent, 1000, 1000+length, 3)
			encode(t, c, sent)
			found := clone(old)
			found[3], found[10] = sent[3], sent[10]
			e := doubts(t, c, sent, found, "multiples of each other")
			offers(t, c, sent, found, e, 11, 12, 13)
			if got := e.Explanations[e.Likeliest]; !slices.Equal(got, []int{11, 12, 13}) {
				t.Errorf("with %d new bytes the likeliest is %v, want the parity that was not written", length, got)
			}
		}
	})
}

func TestRebuildsFromRot(t *testing.T) {
	eachMatrix(t, 10, 4, func(t *testing.T, c *shard.Codec) {
		for _, k := range []struct {
			used, rotten int
			reason       string
		}{
			{used: 10, rotten: 1, reason: "multiples of each other"},
			{used: 10, rotten: sector, reason: "multiples of each other"},
			{used: 0, rotten: sector, reason: "a combination of itself"},
		} {
			sent := rowsOf(t, c, k.used)
			found := clone(sent)
			garble(rstest.NewRand(2), found, 0, k.rotten, 10)
			rebuild(t, c, found, 1, 2)
			offers(t, c, sent, found, doubts(t, c, sent, found, k.reason), 1, 2, 10)
		}
	})
}

// With two checks left, every exchange is refused, and wherever it would mislead it is named.
func TestExchangesWithTwoChecks(t *testing.T) {
	named := 0
	eachMatrix(t, 10, 4, func(t *testing.T, c *shard.Codec) {
		for _, used := range []int{10, 4} {
			sent := rowsOf(t, c, used)
			for a := range min(used, rstest.Rounds(10)) {
				for b := a + 1; b < 12; b++ {
					found := clone(sent)
					exchange(found, 512, 1024, a, b)
					found[12], found[13] = nil, nil
					_, err := repair(t, c, found, shard.Hints{})
					if err == nil {
						t.Fatalf("shards %d and %d were exchanged: got a repair, want a refusal", a, b)
					}
					if e, ok := errors.AsType[*shard.AmbiguousError](err); ok {
						offers(t, c, sent, found, *e, a, b)
						named++
					}
				}
			}
		}
	})
	if named == 0 {
		t.Error("no exchange misleads the decoder, want some that do")
	}
}

func TestExchangeAmongAThousandShards(t *testing.T) {
	c := newCodec(t, 1000, 4)
	sent := newStripe(t, c, rstest.NewRand(1), 64, 256)
	misled := 0
	for b := 1; b < 500 && misled == 0; b++ {
		found := slices.Clone(sent)
		found[500], found[b] = found[b], found[500]
		clear(found[1002:])
		if _, err := c.Locate(found); err == nil {
			offers(t, c, sent, found, doubts(t, c, sent, found, "each other's places"), b, 500)
			misled++
		}
	}
	if misled == 0 {
		t.Error("no exchange misleads the decoder, want some that do")
	}
}

func TestParityFromAnotherField(t *testing.T) {
	field := gf16.Must(0x1100b)
	for name, add := range map[string]func(q, data []byte, i int){
		"words": func(q, data []byte, i int) {
			for x := 0; x < len(q); x += 2 {
				product := field.Mul(uint16(data[x])|uint16(data[x+1])<<8, field.Exp(int64(1000*i)))
				q[x] ^= byte(product)
				q[x+1] ^= byte(product >> 8)
			}
		},
		"packets": func(q, data []byte, i int) {
			const packet, block = 1024, 8 * 1024
			for x := range q {
				q[x] ^= data[x/block*block+(x+(i+1)*packet)%block]
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCodec(t, 4, 2, shard.WithMatrix(shard.RAID6))
			sent := rowsOf(t, c, 4, 4)
			clear(sent[5])
			for i := range 4 {
				add(sent[5], sent[i], i)
			}
			doubts(t, c, sent, sent, "a matrix that is not known here")
		})
	}
}

func TestFillsInAnEmptyRow(t *testing.T) {
	c := newCodec(t, 4, 2, shard.WithMatrix(shard.RAID6))
	sent := rowsOf(t, c, 0)
	found := clone(sent)
	fill(found, 0, sector, 2, 3)
	offers(t, c, sent, found, doubts(t, c, sent, found, "all zeros or all ones"), 2, 3)
}

func TestAWrongByteAmidGarbage(t *testing.T) {
	c := newCodec(t, 4, 2)
	sent := rowsOf(t, c, 4)
	found := clone(sent)
	garble(rstest.NewRand(2), found, 0, sector, 0)
	for change := 1; change < 256; change++ {
		found[1][2000] = sent[1][2000] ^ byte(change)
		if report, err := c.Locate(found); err == nil && slices.Contains(report.Corrupt, 2) {
			doubts(t, c, sent, found, "damaged all around")
			return
		}
	}
	t.Error("no wrong byte misleads the decoder, want some that do")
}

func TestPlainDamageIsRepaired(t *testing.T) {
	const size = 6 * sector
	rng := rstest.NewRand(2)
	eachMatrix(t, 10, 4, func(t *testing.T, c *shard.Codec) {
		sent := rowsOf(t, c, 0, 10, 0, 0, 3, 0)
		for name, damage := range map[string]func(s [][]byte){
			"a data shard of garbage":           func(s [][]byte) { garble(rng, s, 0, size, 3) },
			"a parity shard of garbage":         func(s [][]byte) { garble(rng, s, 0, size, 12) },
			"both":                              func(s [][]byte) { garble(rng, s, 0, size, 3, 12) },
			"a shard of zeros, and one filled":  func(s [][]byte) { clear(s[1]); fill(s, 0, size, 7) },
			"garbage that ends in an empty row": func(s [][]byte) { garble(rng, s, 2*sector-50, 3*sector+70, 5) },
			"one offset in two data shards":     func(s [][]byte) { flip(rng, s, 5000, 1, 4) },
			"a copy of another sector":          func(s [][]byte) { copy(s[2][sector:2*sector], s[1][sector:]) },
			"a misdirected write":               func(s [][]byte) { copy(s[12][sector+512:][:512], s[1][sector+512:]) },
			"a flipped bit in an empty row":     func(s [][]byte) { s[2][9] ^= 4 },
		} {
			t.Run(name, func(t *testing.T) {
				found := clone(sent)
				damage(found)
				repairs(t, c, sent, found, shard.Hints{})
			})
		}
	})
}

func TestGarbageThatReachesNoRowInUse(t *testing.T) {
	eachMatrix(t, 6, 3, func(t *testing.T, c *shard.Codec) {
		sent := rowsOf(t, c, 6, 0, 0)
		found := clone(sent)
		garble(rstest.NewRand(2), found, 0, sector, 3)
		garble(rstest.NewRand(3), found, sector+512, 3*sector, 3)
		e := ambiguous(t, c, found, shard.Hints{})
		if e.Likeliest != 0 {
			t.Fatalf("explanation %d of %v is the likeliest, want the nearest codeword", e.Likeliest, e.Explanations)
		}
		offers(t, c, sent, found, *e, 3)
	})
}

// Rows in the middle of a run are not weighed, so what ends or interrupts one must be.
func TestAMisplacementBesideARun(t *testing.T) {
	c := newCodec(t, 4, 2, shard.WithMatrix(shard.RAID6))
	sent := rowsOf(t, c, 4, 4, 4, 4, 4)
	found := clone(sent)
	garble(rstest.NewRand(2), found, 0, 4*sector, 5)
	exchange(found, 4*sector, 5*sector, 1, 2)
	doubts(t, c, sent, found, "each other's places")

	found = zero(sent, 0, 5*sector, 5)
	copy(found[5][2*sector:3*sector], sent[5][2*sector:])
	exchange(found, 2*sector, 3*sector, 1, 2)
	doubts(t, c, sent, found, "each other's places")
}

func TestOtherFaultsInTheRowHideNothing(t *testing.T) {
	c := newCodec(t, 6, 3, shard.WithMatrix(shard.SnapRAID))
	sent := rowsOf(t, c, 6)
	found := clone(sent)
	exchange(found, 0, 512, 0, 2)
	exchange(found, 0, 512, 2, 4)
	garble(rstest.NewRand(2), found, 2048, 3072, 5)
	doubts(t, c, sent, found, "a combination of the other shards")

	c = newCodec(t, 4, 2, shard.WithMatrix(shard.RAID6))
	sent = rowsOf(t, c, 4)
	found = clone(sent)
	exchange(found, 2048, 2560, 1, 2)
	flip(rstest.NewRand(2), found, 900, 5)
	doubts(t, c, sent, found, "each other's places")
}

// Real data depends on itself: it has copies, constants, and sectors of only a few bytes.
func TestRepetitiveDataIsRepaired(t *testing.T) {
	for name, write := range map[string]func(data [][]byte){
		"backups of a superblock": func(data [][]byte) {
			for i := 1; i < len(data); i += 2 {
				copy(data[i], strings.Repeat("a superblock ", 30))
			}
		},
		"superblocks that differ in a number": func(data [][]byte) {
			for i := 1; i < len(data); i += 2 {
				copy(data[i], fmt.Sprint(strings.Repeat("a superblock ", 30), i))
			}
		},
		"one byte throughout": func(data [][]byte) {
			for _, b := range data[1:] { // Leopard's parity of eight equal shards is blank
				copy(b, bytes.Repeat([]byte("A"), len(b)))
			}
		},
		"pages with only a header": func(data [][]byte) {
			for i, b := range data {
				copy(b, rstest.NewRand(uint64(i)).Bytes(6))
			}
		},
	} {
		eachMatrix(t, 8, 3, func(t *testing.T, c *shard.Codec) {
			sent := rowsOf(t, c, 0)
			write(sent[:8])
			encode(t, c, sent)
			for _, i := range []int{1, 9} {
				t.Run(fmt.Sprint(name, "/", i), func(t *testing.T) {
					repairs(t, c, sent, zero(sent, 0, sector, i), shard.Hints{})
					found := clone(sent)
					fill(found, 0, sector, i)
					repairs(t, c, sent, found, shard.Hints{})
				})
			}
		})
	}
}

func TestEnoughGoodShardsSettleAnything(t *testing.T) {
	eachMatrix(t, 4, 4, func(t *testing.T, c *shard.Codec) {
		sent := rowsOf(t, c, 4)
		found := clone(sent)
		exchange(found, 0, sector, 1, 6)
		e := ambiguous(t, c, found, shard.Hints{})
		if len(e.Explanations) != 1 {
			t.Fatalf("the explanations are %v, want the exchange as the only one", e.Explanations)
		}
		repairs(t, c, sent, found, shard.Hints{Good: []int{0, 2, 3, 7}})
	})
}

func TestOneColumnOfBlankParity(t *testing.T) {
	c := newCodec(t, 3, 8)
	sent := rowsOf(t, c, 3)
	doubts(t, c, sent, zero(sent, 100, 101, 3, 4, 5, 6, 7, 8, 9, 10), "multiples of each other")
}

func TestAGoodShardDoesNotVouchForBlankParity(t *testing.T) {
	c := newCodec(t, 4, 4)
	found := zero(rowsOf(t, c, 2), 0, sector, 4, 5, 6, 7)
	found[1] = nil
	if _, err := repair(t, c, found, shard.Hints{Good: []int{0}}); err == nil {
		t.Error("the lost shard was rebuilt from blank parity, want a refusal")
	}
}

// Rotated by one, a zfec stripe whose first two sectors are empty lacks only its last parity.
func TestParityTakenForData(t *testing.T) {
	c := newCodec(t, 6, 3, shard.WithMatrix(shard.Zfec))
	for name, write := range map[string]func(s [][]byte){
		"random":         func(s [][]byte) { garble(rstest.NewRand(1), s, 0, sector, 3, 4) },
		"an erased page": func(s [][]byte) { fill(s, 0, sector, 3) },
		"one byte":       func(s [][]byte) { s[3][4] = 1 },
	} {
		t.Run(name, func(t *testing.T) {
			sent := rowsOf(t, c, 0)
			write(sent)
			encode(t, c, sent)
			doubts(t, c, sent, append(clone(sent[1:]), sent[0]), "a combination of itself")
		})
	}
}

func TestGarbageThatIsRightByChanceProvesNothing(t *testing.T) {
	c := newCodec(t, 10, 4, shard.WithMatrix(shard.Jerasure))
	sent := rowsOf(t, c, 0)
	garble(rstest.NewRand(1), sent, 0, sector, 0)
	garble(rstest.NewRand(2), sent, 0, sector, 2)
	garble(rstest.NewRand(3), sent, 0, sector, 5)
	found := clone(encode(t, c, sent))
	fill(found, 0, sector, 0, 2, 5, 10)
	doubts(t, c, sent, found, "only blank parity")
}

func TestAProvedRunDoesNotProveItsNeighbour(t *testing.T) {
	c := newCodec(t, 6, 3)
	sent := rowsOf(t, c, 0, 6)
	copy(sent[0][100:], "the only copy of a record")
	found := zero(encode(t, c, sent), 0, sector, 6, 7, 8)
	garble(rstest.NewRand(2), found, 3000, 2*sector, 0)
	doubts(t, c, sent, found, "only blank parity")
}

// Each of three copies has lost another part, so in most columns two zeros outvote the only right byte.
// No set of whole shards explains that, which must not leave the nearest codeword as the one explanation.
func TestADoubtWithNoAlternativeStands(t *testing.T) {
	eachMatrix(t, 1, 2, func(t *testing.T, c *shard.Codec) {
		for name, hints := range map[string]shard.Hints{
			"no hints":           {},
			"an empty bad range": {Bad: []shard.Range{{}}},
			"a bad range beside": {Bad: []shard.Range{{Shard: 0, Start: 448, End: 512}}},
		} {
			shards := encode(t, c, [][]byte{rstest.NewRand(1).Bytes(512), make([]byte, 512), make([]byte, 512)})
			clear(shards[0][:128])
			clear(shards[1][:64])
			clear(shards[2][64:128])
			found := slices.Concat(shards...)
			_, err := c.Repair(shards, hints)
			rstest.WantError(t, name, err, shard.ErrAmbiguous)
			rstest.WantSlice(t, name+": the stripe afterwards", slices.Concat(shards...), found)
		}
	})
}

// A good shard that rules out one explanation does not prove the other, where neither has any evidence.
func TestAGoodShardSettlesOnlyWhatItShows(t *testing.T) {
	for name, c := range map[string]struct {
		data, parity, good int
		damage             func(shards [][]byte)
	}{
		"each has lost another part": {data: 2, parity: 2, good: 1, damage: func(shards [][]byte) {
			clear(shards[0][:128])
			clear(shards[2][:64])
			clear(shards[3][64:128])
		}},
		"two have lost both ends": {data: 2, parity: 2, good: 1, damage: func(shards [][]byte) {
			for _, i := range []int{0, 2} {
				clear(shards[i][:128])
				clear(shards[i][384:512])
			}
		}},
		"garbage lies between blank parity": {data: 6, parity: 3, good: 0, damage: func(shards [][]byte) {
			for _, parity := range shards[6:] {
				clear(parity[:128])
				clear(parity[384:512])
			}
			garble(rstest.NewRand(3), shards, 200, 300, 1)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			eachMatrix(t, c.data, c.parity, func(t *testing.T, codec *shard.Codec) {
				shards := rowsOf(t, codec, 0)
				garble(rstest.NewRand(2), shards, 0, 512, 0)
				c.damage(encode(t, codec, shards))
				found := slices.Concat(shards...)
				_, err := codec.Repair(shards, shard.Hints{Good: []int{c.good}})
				rstest.WantError(t, "Repair", err, shard.ErrAmbiguous)
				rstest.WantSlice(t, "the stripe afterwards", slices.Concat(shards...), found)
			})
		})
	}
}
