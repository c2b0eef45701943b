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
			continue
		}
		rstest.WantError(t, "a word that is not repaired", err, rsmend.ErrUncorrectable)
		rstest.WantSlice(t, "a word that is not repaired", frame, received)
	}
	if hard > words/25 {
		t.Errorf("hard decoding gets %d of %d words, want at most 4%%: the channel is too good", hard, words)
	}
	if soft < words*9/10 {
		t.Errorf("soft decoding gets %d of %d words, want at least 90%%", soft, words)
	}
}

// Every backend sees the same candidates, in the same order, and all are codewords.
func TestSoftIsRepeatable(t *testing.T) {
	for _, name := range []string{"jt65", "dmr", "ccsds", "uat-uplink", "p25-facch"} {
		var first []byte
		rstest.EachBackend(t, func(t *testing.T, b kernels.Backend) {
			c, rng := newPreset(t, name, rsmend.WithBackend(b)), rstest.NewRand(1)
			frame := rng.Symbols(c.FrameSize(), 64)
			var seen []byte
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
			rstest.WantError(t, name, err, rsmend.ErrUncorrectable)
			rstest.WantSlice(t, name+": the candidates, beside the first backend's", seen, first)
			if candidates := len(seen) / len(frame); candidates < 1 || candidates > 701 {
				t.Errorf("%s: got %d candidates, want 1 to 701", name, candidates)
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
		changed, err := c.DecodeSoft(frame, make([]byte, len(frame)), s)
		rstest.WantError(t, "DecodeSoft", err, nil)
		rstest.Want(t, "bytes changed", changed, 70)
		rstest.WantSlice(t, "the frame", frame, sent)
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
		_, err := c.DecodeSoft(frame, reliability, rsmend.Search{Trials: 1000})
		what := fmt.Sprint(wrong, " wrong")
		rstest.WantError(t, what, err, want)
		rstest.Want(t, what+": the frame is as sent", bytes.Equal(frame, sent), want == nil)
	}
	// Hard decoding takes half of this noise, and trials would take it all.
	c = newCode(t, rsmend.Params{N: 255, K: 251})
	for range rstest.Rounds(1000) {
		if _, err := c.DecodeSoft(rng.Bytes(255), rng.Bytes(255), rsmend.Search{Trials: 64}); err == nil {
			t.Fatal("noise is accepted, want an error")
		}
	}
}

func TestSoftRefuses(t *testing.T) {
	c := newPreset(t, "jt65")
	for _, bad := range []struct {
		name               string
		frame, reliability []byte
		trials             int
	}{
		{"a short frame", make([]byte, 62), make([]byte, 62), 1},
		{"too many reliabilities", make([]byte, 63), make([]byte, 64), 1},
		{"symbols outside the field", bytes.Repeat([]byte{64}, 63), make([]byte, 63), 1},
		{"negative trials", make([]byte, 63), make([]byte, 63), -1},
	} {
		_, err := c.DecodeSoft(bad.frame, bad.reliability, rsmend.Search{Trials: bad.trials})
		if err == nil || errors.Is(err, rsmend.ErrUncorrectable) {
			t.Errorf("%s: got %v, want an error of usage", bad.name, err)
		}
	}
	_, err := c.DecodeSoft(make([]byte, 63), make([]byte, 63), rsmend.Search{Trials: 100, Accept: equalTo(nil)})
	rstest.WantError(t, "a codeword that fails the checksum", err, rsmend.ErrUncorrectable)
}
