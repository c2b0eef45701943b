package rsmend_test

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"log"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func ExampleCode_DecodeSoft() {
	code, err := rsmend.New(rsmend.Params{N: 20, K: 12})
	if err != nil {
		log.Fatal(err)
	}
	frame, _ := code.AppendFrames(nil, []byte("hello, world"))
	sum := crc32.ChecksumIEEE(frame[:12])

	// Six errors are too many for eight parity bytes, but the receiver doubts five of them.
	copy(frame, "??????")
	reliability := bytes.Repeat([]byte{200}, len(frame))
	copy(reliability, []byte{10, 30, 0, 20, 50})

	changed, err := code.DecodeSoft(frame, reliability, rsmend.Search{
		Trials: 100,
		Accept: func(frame []byte) bool { return crc32.ChecksumIEEE(frame[:12]) == sum },
	})
	fmt.Println(string(frame[:12]), changed, err)
	// Output: hello, world 6 <nil>
}

func newPreset(t testing.TB, name string, opts ...rsmend.Option) *rsmend.Code {
	c, err := rsmend.NewPreset(name, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func equalTo(sent []byte) func([]byte) bool {
	return func(frame []byte) bool { return bytes.Equal(frame, sent) }
}

func TestJT65At24Decibels(t *testing.T) {
	if testing.Short() {
		t.Skip("millions of trials")
	}
	const words = 400
	c, rng := newPreset(t, "jt65"), rstest.NewRand(1)
	hard, soft := 0, 0
	for range words {
		sent := randomFrames(t, c, rng, 1)
		frame := bytes.Clone(sent)
		reliability := rng.FSK64(frame, -24)
		received := bytes.Clone(frame)
		if _, err := c.Decode(bytes.Clone(frame), nil); err == nil {
			hard++
		}
		_, err := c.DecodeSoft(frame, reliability, rsmend.Search{Trials: 10_000, Accept: equalTo(sent)})
		if err == nil && bytes.Equal(frame, sent) {
			soft++
		} else if !errors.Is(err, rsmend.ErrUncorrectable) || !bytes.Equal(frame, received) {
			t.Fatalf("%v, and the frame has changed", err)
		}
	}
	if t.Log(hard, soft); hard > words/25 || soft < words*9/10 {
		t.Errorf("of %d words, hard decoding gets %d and soft %d", words, hard, soft)
	}
}

// Every backend sees the same candidates, in the same order, and all are codewords.
func TestSoftIsRepeatable(t *testing.T) {
	for _, name := range []string{"jt65", "dmr", "ccsds", "uat-uplink", "p25-facch"} {
		var first []byte
		rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
			c, rng := newPreset(t, name, rsmend.WithBackend(b)), rstest.NewRand(1)
			frame, seen := rng.Symbols(c.FrameSize(), 64), []byte{0}
			_, err := c.DecodeSoft(frame, rng.Bytes(len(frame)), rsmend.Search{Trials: 700, Accept: func(frame []byte) bool {
				if ok, err := c.Verify(frame); !ok {
					t.Fatalf("%s: no codeword: %v", name, err)
				}
				seen = append(seen, frame...)
				return false
			}})
			if first == nil {
				first = seen
			}
			if !errors.Is(err, rsmend.ErrUncorrectable) || len(seen) == 1 || len(seen) > 1+701*len(frame) || !bytes.Equal(seen, first) {
				t.Errorf("%s: %v, after %d candidates", name, err, len(seen)/len(frame))
			}
		})
	}
}

func TestABurstShowsInTheOtherWords(t *testing.T) {
	p, _ := rsmend.Lookup("ccsds")
	p.Interleave = 4
	c, rng := newCode(t, p), rstest.NewRand(1)
	for _, accepts := range []bool{false, true} {
		sent := randomFrames(t, c, rng, 1)
		frame, s := bytes.Clone(sent), rsmend.Search{Trials: 64}
		for at := 300; at < 300+4*16+3; at++ { // 17 in three words, and 16 in one
			frame[at] ^= byte(1 + rng.IntN(255))
		}
		frame[0], frame[4], frame[901] = ^frame[0], ^frame[4], ^frame[901]
		if accepts {
			s.Accept = equalTo(sent)
		}
		if changed, err := c.DecodeSoft(frame, make([]byte, len(frame)), s); err != nil || changed != 70 || !bytes.Equal(frame, sent) {
			t.Errorf("%d changed, %v", changed, err)
		}
	}
}

func TestWithoutAChecksum(t *testing.T) {
	rng := rstest.NewRand(1)
	c := newPreset(t, "ccsds")
	sent := randomFrames(t, c, rng, 1)
	for wrong, want := range map[int]error{0: nil, 16: nil, 24: nil, 31: rsmend.ErrUncorrectable} {
		frame, reliability := bytes.Clone(sent), bytes.Repeat([]byte{9}, 255)
		for _, i := range rng.Perm(255)[:wrong] {
			frame[i], reliability[i] = ^frame[i], 1
		}
		if _, err := c.DecodeSoft(frame, reliability, rsmend.Search{Trials: 1000}); !errors.Is(err, want) || bytes.Equal(frame, sent) != (want == nil) {
			t.Errorf("%d wrong: %v", wrong, err)
		}
	}
	// Hard decoding takes half of this noise, and trials would take it all.
	c = newCode(t, rsmend.Params{N: 255, K: 251})
	for range rstest.Rounds(1000) {
		if _, err := c.DecodeSoft(rng.Bytes(255), rng.Bytes(255), rsmend.Search{Trials: 64}); err == nil {
			t.Fatal("noise is accepted")
		}
	}
}

func TestSoftRefuses(t *testing.T) {
	c := newPreset(t, "jt65")
	for _, k := range [][4]int{{62, 62, 0, 1}, {63, 64, 0, 1}, {63, 63, 64, 1}, {63, 63, 0, -1}} {
		_, err := c.DecodeSoft(bytes.Repeat([]byte{byte(k[2])}, k[0]), make([]byte, k[1]), rsmend.Search{Trials: k[3]})
		if err == nil || errors.Is(err, rsmend.ErrUncorrectable) {
			t.Errorf("%v: %v", k, err)
		}
	}
	if _, err := c.DecodeSoft(make([]byte, 63), make([]byte, 63), rsmend.Search{Trials: 100, Accept: equalTo(nil)}); !errors.Is(err, rsmend.ErrUncorrectable) {
		t.Errorf("a codeword that fails the checksum: %v", err)
	}
}
