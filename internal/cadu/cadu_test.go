package cadu_test

import (
	"bytes"
	"io"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/rstest"
)

const frameSize, unit, count = 1020, 8 * 1024, 7

// bits has one in each byte.
type bits []byte

func unpack(b []byte) (all bits) {
	for i := range 8 * len(b) {
		all = append(all, b[i/8]>>(7-i%8)&1)
	}
	return all
}

func (b bits) pack() []byte {
	packed := make([]byte, (len(b)+7)/8)
	for i, bit := range b {
		packed[i/8] |= bit << (7 - i%8)
	}
	return packed
}

func (b bits) invert(from, to int) bits {
	for i := from; i < to; i++ {
		b[i] ^= 1
	}
	return b
}

type result struct {
	frames [][]byte
	lost   int
}

func (r *result) Frames(frames []byte, _ []int) error {
	r.frames = slices.AppendSeq(r.frames, slices.Chunk(bytes.Clone(frames), frameSize))
	return nil
}

func (r *result) Lost(_ cadu.Loss, frames int, _, _ int64) error {
	r.lost += frames
	return nil
}

func link(t testing.TB, randomised bool) (*cadu.Format, *rsmend.Code) {
	p, _ := rsmend.Lookup("ccsds")
	p.Interleave = 4
	code, err := rsmend.New(p)
	if err != nil {
		t.Fatal(err)
	}
	format, err := cadu.New(code, randomised)
	if err != nil {
		t.Fatal(err)
	}
	return format, code
}

func decode(t testing.TB, f *cadu.Format, r io.Reader) (got result) {
	if _, err := f.Decode(r, &got); err != nil {
		t.Fatal(err)
	}
	return got
}

// eachCapture runs on made-up frames, randomised and not, and on real ones if they are there.
func eachCapture(t *testing.T, test func(t *testing.T, try func(edit func(bits) bits, lost int, absent ...int))) {
	for _, name := range []string{"randomised", "plain", "Suomi NPP"} {
		t.Run(name, func(t *testing.T) {
			f, code := link(t, name != "plain")
			frames, _ := code.AppendFrames(nil, rstest.NewRand(1).Bytes(count*code.DataSize()))
			capture := f.Append(nil, frames)
			if name == "Suomi NPP" {
				var err error
				if capture, err = os.ReadFile("../../../shared/data/snpp_7cadus_2vcids.dat"); err != nil {
					t.Skip(err)
				}
			}
			sent := decode(t, f, bytes.NewReader(capture)).frames
			if len(sent) != count || !bytes.Equal(f.Append(nil, bytes.Join(sent, nil)), capture) {
				t.Fatalf("%d frames, or they do not give the capture back", len(sent))
			}
			test(t, func(edit func(bits) bits, lost int, absent ...int) {
				t.Helper()
				input, want := edit(unpack(capture)).pack(), slices.Clone(sent)
				for _, i := range slices.Backward(absent) {
					want = slices.Delete(want, i, i+1)
				}
				for _, r := range []io.Reader{bytes.NewReader(input), iotest.OneByteReader(bytes.NewReader(input))} {
					got := decode(t, f, r)
					if lost < 0 && len(got.frames) == count { // the doubtful frame may be right
						want = sent
					}
					if !slices.EqualFunc(got.frames, want, bytes.Equal) || lost >= 0 && got.lost != lost || len(got.frames)+got.lost != count {
						t.Fatalf("%d frames and %d lost, or wrong ones; want %d and %d", len(got.frames), got.lost, len(want), lost)
					}
				}
			})
		})
	}
}

func TestTheSequence(t *testing.T) {
	f, _ := link(t, true)
	if got := f.Append(nil, make([]byte, frameSize)); string(got[:8]) != "\x1a\xcf\xfc\x1d\xff\x48\x0e\xc0" {
		t.Errorf("%x", got[:8])
	}
}

func TestOffsetsNoiseAndJunk(t *testing.T) {
	eachCapture(t, func(_ *testing.T, try func(func(bits) bits, int, ...int)) {
		rng := rstest.NewRand(2)
		junk := func(n int) bits { return rng.Symbols(n, 2) }
		for offset := range 9 {
			try(func(b bits) bits {
				return slices.Concat(junk(300*offset+offset), b.invert(0, offset%2*len(b)), junk(5*offset))
			}, 0)
		}
		try(func(b bits) bits {
			for at := 0; at < len(b); at += 331 {
				b[at] ^= 1
			}
			return b.invert(2*unit+3, 2*unit+9)
		}, 0)
		for _, n := range []int{1, 8, 16, 64, 512, 3001, 30_000} {
			try(func(b bits) bits { return slices.Insert(b, 3*unit, junk(n)...) }, 0)
			try(func(b bits) bits { return slices.Insert(b, 3*unit, make(bits, n)...) }, 0)
		}
	})
}

func TestLosses(t *testing.T) {
	eachCapture(t, func(_ *testing.T, try func(func(bits) bits, int, ...int)) {
		try(func(b bits) bits { return b.invert(2*unit+900, 2*unit+1800) }, 1, 2)
		try(func(b bits) bits { return b.invert(900, 1800) }, 1, 0)
		try(func(b bits) bits { return b.invert(3*unit, 3*unit+16) }, 1, 3)
		try(func(b bits) bits { return b[:len(b)-8] }, 1, 6)
		try(func(b bits) bits { return b.invert(2*unit+32, len(b)) }, 1, 2)
		try(func(b bits) bits { return b.invert(2*unit+100, len(b)) }, 1, 2)
		try(func(b bits) bits { return slices.Delete(b, 2*unit+500, 2*unit+7000) }, 1, 2)
	})
}

func TestADropoutIsNoFrame(t *testing.T) {
	f, code := link(t, true)
	frames, _ := code.AppendFrames(nil, rstest.NewRand(1).Bytes(3*code.DataSize()))
	capture := f.Append(nil, frames)
	clear(capture[1024+4 : 2048])
	if got := decode(t, f, bytes.NewReader(capture)); len(got.frames) != 2 || got.lost != 1 {
		t.Errorf("%d frames, and %d lost", len(got.frames), got.lost)
	}
}

// Near the start of a frame, a slip of whole bytes leaves one that decodes, wrongly.
func TestSlips(t *testing.T) {
	eachCapture(t, func(_ *testing.T, try func(func(bits) bits, int, ...int)) {
		rng := rstest.NewRand(3)
		for range rstest.Rounds(150) {
			frame, n := rng.IntN(count-1), []int{1, 8, 8, 16, 32, 40}[rng.IntN(6)]
			at := frame*unit + 32 + []int{0, rng.IntN(400), rng.IntN(unit - 80), unit - 80}[rng.IntN(4)]
			try(func(b bits) bits { return slices.Delete(b, at, at+n) }, 1, frame)
			try(func(b bits) bits { return slices.Insert(b, at, rng.Symbols(n, 2)...) }, -1, frame)
		}
	})
}

func TestSlipsThatKeepTheLength(t *testing.T) {
	eachCapture(t, func(_ *testing.T, try func(func(bits) bits, int, ...int)) {
		for _, frame := range []int{2, count - 1} {
			at, end := frame*unit+80, (frame+1)*unit
			try(func(b bits) bits { return slices.Insert(slices.Delete(b, at, at+8), end-8, unpack([]byte{0x55})...) }, 1, frame)
			try(func(b bits) bits { return b.invert(at, end-48) }, 1, frame)
		}
		try(func(b bits) bits { return b.invert(6*unit, 6*unit+5) }, 1, 6)
		try(func(b bits) bits { return append(b[:4*unit], make(bits, 3*unit)...) }, 3, 4, 5, 6)
	})
}

func TestSlipsAmidJunk(t *testing.T) {
	f, code := link(t, true)
	rng := rstest.NewRand(4)
	var capture []byte
	for range rstest.Rounds(2000) {
		frame, _ := code.AppendFrames(nil, rng.Bytes(code.DataSize()))
		capture = append(append(capture, slices.Insert(f.Append(nil, frame), 10, rng.Bytes(1)...)...), rng.Bytes(200)...)
	}
	if got := decode(t, f, bytes.NewReader(capture)); got.frames != nil {
		t.Errorf("%d wrong frames", len(got.frames))
	}
}

func FuzzDecode(f *testing.F) {
	format, code := link(f, true)
	frames, _ := code.AppendFrames(nil, rstest.NewRand(1).Bytes(2*code.DataSize()))
	f.Add(format.Append(nil, frames))
	f.Add(bytes.Repeat([]byte("\x1a\xcf\xfc\x1d"), 600))
	f.Fuzz(func(t *testing.T, input []byte) {
		if got := decode(t, format, iotest.HalfReader(bytes.NewReader(input))); len(got.frames) > len(input)/1024 {
			t.Errorf("%d frames from %d bytes", len(got.frames), len(input))
		}
	})
}
