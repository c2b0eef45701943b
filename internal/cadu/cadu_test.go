package cadu_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/rstest"
)

// The link of these tests is CCSDS at a depth of 4.
const (
	frameSize = 1020
	unitSize  = 4 + frameSize
	unit      = 8 * unitSize // in bits
	count     = 7            // the frames in a trial
)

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

func (b bits) invert(start, end int) bits {
	for i := start; i < end; i++ {
		b[i] ^= 1
	}
	return b
}

// A result is a cadu.Sink that keeps everything.
type result struct {
	frames  [][]byte
	losses  []cadu.Loss
	lost    int // frames
	skipped int64
}

func (r *result) Frames(frames []byte, _ []int) error {
	r.frames = slices.AppendSeq(r.frames, slices.Chunk(bytes.Clone(frames), frameSize))
	return nil
}

func (r *result) Lost(loss cadu.Loss) error {
	r.losses = append(r.losses, loss)
	r.lost += loss.Frames
	return nil
}

type link struct {
	code   *rsmend.Code
	format *cadu.Format
}

func newLink(t testing.TB, randomiser cadu.Randomiser) link {
	t.Helper()
	p, _ := rsmend.Lookup("ccsds")
	p.Interleave = 4
	code, err := rsmend.New(p)
	if err != nil {
		t.Fatal(err)
	}
	format, err := cadu.New(cadu.Code{
		SymbolBits: 8,
		FrameSize:  code.FrameSize(),
		DataSize:   code.DataSize(),
		Depth:      p.Interleave,
		Decode: func(frames []byte, counts []int) error {
			_, err := code.DecodeBatch(frames, nil, counts)
			return err
		},
	}, randomiser)
	if err != nil {
		t.Fatal(err)
	}
	return link{code, format}
}

// send returns so many units of random data.
func (l link) send(t testing.TB, rng rstest.Rand, units int) []byte {
	t.Helper()
	frames, err := l.code.AppendFrames(nil, rng.Bytes(units*l.code.DataSize()))
	if err != nil {
		t.Fatal(err)
	}
	return l.format.Append(nil, frames)
}

func (l link) receive(t testing.TB, r io.Reader) (got result) {
	t.Helper()
	skipped, err := l.format.Decode(r, &got)
	if err != nil {
		t.Fatal(err)
	}
	got.skipped = skipped
	return got
}

// A trial is a clean capture of count frames, to be damaged in one way after another.
type trial struct {
	t       *testing.T
	link    link
	capture []byte
	sent    [][]byte
}

func newTrial(t *testing.T, l link, capture []byte) *trial {
	sent := l.receive(t, bytes.NewReader(capture)).frames
	if len(sent) != count {
		t.Fatalf("the clean capture has %d frames, want %d", len(sent), count)
	}
	if !bytes.Equal(l.format.Append(nil, bytes.Join(sent, nil)), capture) {
		t.Fatal("the frames of the clean capture encode to another capture, want the same")
	}
	return &trial{t: t, link: l, capture: capture, sent: sent}
}

// eachCapture runs on made-up frames, randomised and not, and on real ones if they are there.
func eachCapture(t *testing.T, test func(*trial)) {
	t.Run("randomised", func(t *testing.T) {
		l := newLink(t, cadu.StandardRandomiser)
		test(newTrial(t, l, l.send(t, rstest.NewRand(1), count)))
	})
	t.Run("plain", func(t *testing.T) {
		l := newLink(t, cadu.NoRandomiser)
		test(newTrial(t, l, l.send(t, rstest.NewRand(1), count)))
	})
	t.Run("Suomi NPP", func(t *testing.T) {
		capture, err := os.ReadFile("../../../shared/data/snpp_7cadus_2vcids.dat")
		if err != nil {
			t.Skip(err)
		}
		test(newTrial(t, newLink(t, cadu.StandardRandomiser), capture))
	})
}

// bits returns a fresh copy of the capture.
func (tr *trial) bits() bits { return unpack(tr.capture) }

// receive decodes an input that comes all at once, and again as it comes a byte at a time.
func (tr *trial) receive(input bits) []result {
	packed := input.pack()
	return []result{
		tr.link.receive(tr.t, bytes.NewReader(packed)),
		tr.link.receive(tr.t, iotest.OneByteReader(bytes.NewReader(packed))),
	}
}

// expect requires that the frames with some numbers, in order, are lost, and the others right.
func (tr *trial) expect(input bits, lost ...int) {
	tr.t.Helper()
	for _, got := range tr.receive(input) {
		tr.check(got, lost...)
	}
}

// expectLostOrRight is for a frame that may be either, so long as it is not wrong.
func (tr *trial) expectLostOrRight(input bits, frame int) {
	tr.t.Helper()
	for _, got := range tr.receive(input) {
		if len(got.frames) == count {
			tr.check(got)
		} else {
			tr.check(got, frame)
		}
	}
}

func (tr *trial) check(got result, lost ...int) {
	tr.t.Helper()
	want := slices.Clone(tr.sent)
	for _, i := range slices.Backward(lost) {
		want = slices.Delete(want, i, i+1)
	}
	if len(got.frames) != len(want) {
		tr.t.Fatalf("%d frames are delivered, want %d; the losses are %+v", len(got.frames), len(want), got.losses)
	}
	for i := range want {
		if !bytes.Equal(got.frames[i], want[i]) {
			tr.t.Fatalf("delivered frame %d is\n%x, want\n%x", i, got.frames[i], want[i])
		}
	}
	if got.lost != len(lost) {
		tr.t.Fatalf("%d frames are reported lost, want %d: %+v", got.lost, len(lost), got.losses)
	}
}

func TestNewRefusesSomeCodes(t *testing.T) {
	for want, code := range map[error]cadu.Code{
		cadu.ErrSymbolSize: {SymbolBits: 6, FrameSize: 63},
		cadu.ErrFrameSize:  {SymbolBits: 8, FrameSize: cadu.MaxFrameSize + 1},
	} {
		if _, err := cadu.New(code, cadu.NoRandomiser); !errors.Is(err, want) {
			t.Errorf("New(%+v) gives the error %v, want %v", code, err, want)
		}
	}
}

func TestTheSequence(t *testing.T) {
	const want = "\x1a\xcf\xfc\x1d\xff\x48\x0e\xc0"
	got := newLink(t, cadu.StandardRandomiser).format.Append(nil, make([]byte, frameSize))[:8]
	if string(got) != want {
		t.Errorf("the unit of a frame of zeros starts %x, want %x", got, want)
	}
}

func TestSpacing(t *testing.T) {
	capture := newLink(t, cadu.StandardRandomiser).send(t, rstest.NewRand(1), 3)
	for _, c := range []struct {
		name      string
		sample    []byte
		size      int
		isCapture bool
	}{
		{name: "from the second byte", sample: capture[1:], size: frameSize, isCapture: true},
		{name: "one unit", sample: capture[:unitSize], isCapture: true},
		{name: "one marker, amid data", sample: capture[1 : 2*unitSize]},
		{name: "no marker", sample: capture[1:unitSize]},
	} {
		size, isCapture := cadu.Spacing(c.sample)
		if size != c.size || isCapture != c.isCapture {
			t.Errorf("%s: Spacing = %d, %v; want %d, %v", c.name, size, isCapture, c.size, c.isCapture)
		}
	}
}

func TestEveryByteIsAccountedFor(t *testing.T) {
	const junk = 100
	l := newLink(t, cadu.StandardRandomiser)
	capture := l.send(t, rstest.NewRand(1), 6)
	clear(capture[1*unitSize+50:][:200]) // too many errors
	clear(capture[3*unitSize:][:4])      // a marker
	got := l.receive(t, bytes.NewReader(slices.Concat(make([]byte, junk), capture[:5*unitSize+10])))

	want := []cadu.Loss{
		{Cause: cadu.Corrupt, Frames: 1, Input: interval.At[int64](junk+1*unitSize, unitSize)},
		{Cause: cadu.OutOfStep, Frames: 1, Input: interval.At[int64](junk+3*unitSize, unitSize)},
		{Cause: cadu.Truncated, Frames: 1, Input: interval.At[int64](junk+5*unitSize, 10)},
	}
	if !slices.Equal(got.losses, want) {
		t.Errorf("the losses are %+v, want %+v", got.losses, want)
	}
	if len(got.frames) != 3 {
		t.Errorf("%d frames are delivered, want 3", len(got.frames))
	}
	if got.skipped != junk {
		t.Errorf("%d bytes are skipped, want %d", got.skipped, junk)
	}
}

func TestOffsetsNoiseAndJunk(t *testing.T) {
	eachCapture(t, func(tr *trial) {
		rng := rstest.NewRand(2)
		junk := func(n int) bits { return rng.Symbols(n, 2) }
		for offset := range 9 {
			signal := tr.bits()
			if offset%2 == 1 {
				signal.invert(0, len(signal))
			}
			tr.expect(slices.Concat(junk(300*offset+offset), signal, junk(5*offset)))
		}

		noisy := tr.bits()
		for at := 0; at < len(noisy); at += 331 {
			noisy[at] ^= 1
		}
		tr.expect(noisy.invert(2*unit+3, 2*unit+9))

		for _, n := range []int{1, 8, 16, 64, 512, 3001, 30_000} {
			tr.expect(slices.Insert(tr.bits(), 3*unit, junk(n)...))
			tr.expect(slices.Insert(tr.bits(), 3*unit, make(bits, n)...))
		}
	})
}

func TestLosses(t *testing.T) {
	const end = count * unit
	eachCapture(t, func(tr *trial) {
		tr.expect(tr.bits().invert(2*unit+900, 2*unit+1800), 2)
		tr.expect(tr.bits().invert(900, 1800), 0)
		tr.expect(tr.bits().invert(3*unit, 3*unit+16), 3)
		tr.expect(tr.bits()[:end-8], 6)
		tr.expect(tr.bits().invert(2*unit+32, end), 2)
		tr.expect(tr.bits().invert(2*unit+100, end), 2)
		tr.expect(slices.Delete(tr.bits(), 2*unit+500, 2*unit+7000), 2)
	})
}

func TestADropoutIsNoFrame(t *testing.T) {
	l := newLink(t, cadu.StandardRandomiser)
	capture := l.send(t, rstest.NewRand(1), 3)
	clear(capture[unitSize+4 : 2*unitSize])
	got := l.receive(t, bytes.NewReader(capture))
	if len(got.frames) != 2 {
		t.Errorf("%d frames are delivered, want 2", len(got.frames))
	}
	if got.lost != 1 {
		t.Errorf("%d frames are lost, want 1", got.lost)
	}
}

// Near the start of a frame, a slip of whole bytes leaves one that decodes, wrongly.
func TestSlips(t *testing.T) {
	eachCapture(t, func(tr *trial) {
		rng := rstest.NewRand(3)
		for range rstest.Rounds(150) {
			frame := rng.IntN(count - 1)
			slip := []int{1, 8, 8, 16, 32, 40}[rng.IntN(6)]
			within := []int{0, rng.IntN(400), rng.IntN(unit - 80), unit - 80}[rng.IntN(4)]
			at := frame*unit + 32 + within
			tr.expect(slices.Delete(tr.bits(), at, at+slip), frame)
			tr.expectLostOrRight(slices.Insert(tr.bits(), at, rng.Symbols(slip, 2)...), frame)
		}
	})
}

func TestSlipsThatKeepTheLength(t *testing.T) {
	eachCapture(t, func(tr *trial) {
		for _, frame := range []int{2, count - 1} {
			at := frame*unit + 80
			end := (frame + 1) * unit
			short := slices.Delete(tr.bits(), at, at+8)
			tr.expect(slices.Insert(short, end-8, unpack([]byte{0x55})...), frame)
			tr.expect(tr.bits().invert(at, end-48), frame)
		}
		tr.expect(tr.bits().invert(6*unit, 6*unit+5), 6)
		tr.expect(append(tr.bits()[:4*unit], make(bits, 3*unit)...), 4, 5, 6)
	})
}

func TestSlipsAmidJunk(t *testing.T) {
	l := newLink(t, cadu.StandardRandomiser)
	rng := rstest.NewRand(4)
	var capture []byte
	for range rstest.Rounds(2000) {
		sent := l.send(t, rng, 1)
		capture = append(capture, slices.Insert(sent, 10, rng.Bytes(1)...)...)
		capture = append(capture, rng.Bytes(200)...)
	}
	got := l.receive(t, bytes.NewReader(capture))
	if len(got.frames) > 0 {
		t.Errorf("%d frames are delivered, want none, since each has slipped", len(got.frames))
	}
}

func FuzzDecode(f *testing.F) {
	l := newLink(f, cadu.StandardRandomiser)
	f.Add(l.send(f, rstest.NewRand(1), 2))
	f.Add(bytes.Repeat([]byte("\x1a\xcf\xfc\x1d"), 600))
	f.Fuzz(func(t *testing.T, input []byte) {
		got := l.receive(t, iotest.HalfReader(bytes.NewReader(input)))
		most := len(input) / unitSize
		if len(got.frames) > most {
			t.Errorf("%d bytes give %d frames, want at most %d", len(input), len(got.frames), most)
		}
	})
}
