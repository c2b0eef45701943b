package bench

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// BenchmarkTrials counts the 12 data symbols of JT65 for each trial, on a word that none repairs.
// Libfec gets its patterns ready made, with as many erasures as DecodeSoft's have on average.
func BenchmarkTrials(b *testing.B) {
	const trials, erasures = 10_000, 43
	p, rng := rsmend.Params{N: 63, K: 12, Poly: 0x43, FirstRoot: 3}, rstest.NewRand(1)
	noise, reliability := rng.Symbols(p.N, 64), rng.Bytes(p.N)
	b.Run("impl=libfec", func(b *testing.B) {
		peer, words, failed := newLibfec(b, p), make([]byte, trials*p.N), 0
		var erased []int32
		for range trials {
			for _, i := range rng.Perm(p.N)[:erasures] {
				erased = append(erased, int32(i))
			}
		}
		received := bytes.Repeat(noise, trials)
		decode := func() { failed = peer.Decode(words, erased) }
		timeOnly(b, trials*p.K, func() { copy(words, received) }, decode, func() bool { return failed > trials/2 })
	})
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		c := newCode(b, p, rsmend.WithBackend(backend))
		frame := bytes.Clone(noise)
		search := rsmend.Search{Trials: trials, Accept: func([]byte) bool { return false }}
		var err error
		timeOnly(b, trials*p.K, func() {}, func() { _, err = c.DecodeSoft(frame, reliability, search) },
			func() bool { return errors.Is(err, rsmend.ErrUncorrectable) && bytes.Equal(frame, noise) })
	})
}

// A collector is a cadu.Sink that gathers the data of the frames, and expects no loss.
type collector struct {
	code *rsmend.Code
	data []byte
}

func (c *collector) Frames(frames []byte, _ []int) (err error) {
	c.data, err = c.code.AppendData(c.data, frames)
	return err
}

func (*collector) Lost(loss cadu.Loss) error { return fmt.Errorf("want no loss, got %+v", loss) }

// BenchmarkCADU decodes a clean capture of 16 MiB, from memory to memory. Libfec gets bare words.
func BenchmarkCADU(b *testing.B) {
	p := preset("ccsds")
	p.Interleave = 4
	data := rstest.NewRand(1).Bytes(16 << 10 * 4 * p.K)
	for _, shift := range []int{0, 3} {
		b.Run(fmt.Sprint("bit=", shift), func(b *testing.B) {
			b.Run("impl=libfec", func(b *testing.B) {
				in := workload{params: preset("ccsds")}.batch(b)
				peer := newLibfec(b, preset("ccsds"))
				timeInPlace(b, in.dataBytes, in.received, in.want, func(work []byte) { peer.Decode(work, nil) })
			})
			eachBackend(b, func(b *testing.B, backend kernels.Backend) {
				timeCapture(b, newCode(b, p, rsmend.WithBackend(backend)), data, shift)
			})
		})
	}
}

// timeCapture times the decoding of a capture of data that starts so many bits into its first byte.
func timeCapture(b *testing.B, code *rsmend.Code, data []byte, shift int) {
	format := newCADUFormat(b, code)
	frames, err := code.AppendFrames(nil, data)
	must(b, err)
	capture := delayed(format.Append(nil, frames), shift)

	sink := collector{code: code, data: bytes.Clone(data)}
	restore := func() { sink.data = sink.data[:0] }
	run := func() {
		_, err := format.Decode(bytes.NewReader(capture), &sink)
		must(b, err)
	}
	timeOnly(b, len(data), restore, run, func() bool { return bytes.Equal(sink.data, data) })
}

func newCADUFormat(b *testing.B, code *rsmend.Code) *cadu.Format {
	format, err := cadu.New(cadu.Code{
		SymbolBits: 8,
		FrameSize:  code.FrameSize(),
		DataSize:   code.DataSize(),
		Depth:      code.Params().Interleave,
		Decode: func(frames []byte, counts []int) error {
			_, err := code.DecodeBatch(frames, nil, counts)
			return err
		},
	}, cadu.StandardRandomiser)
	must(b, err)
	return format
}

// delayed moves every bit of a capture later by fewer than 8, in place, and adds a byte for the last.
func delayed(capture []byte, shift int) []byte {
	capture = append(capture, 0)
	for i := range slices.Backward(capture) {
		capture[i] >>= shift
		if i > 0 {
			capture[i] |= capture[i-1] << (8 - shift)
		}
	}
	return capture
}
