package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream"
)

// streamBytes is larger than a processor's caches, as real streams are.
const streamBytes = 64 << 20

func encodeStream(tb testing.TB, dst io.Writer, data []byte, opts ...stream.Option) {
	w, err := stream.NewWriter(dst, opts...)
	must(tb, err)
	_, err = w.Write(data)
	must(tb, err)
	must(tb, w.Close())
}

func decodeStream(tb testing.TB, dst io.Writer, stored []byte, opts ...stream.Option) {
	r, err := stream.NewReader(bytes.NewReader(stored), opts...)
	must(tb, err)
	_, err = io.Copy(dst, r)
	must(tb, err)
}

type conversion func(testing.TB, io.Writer, []byte, ...stream.Option)

// plainly hides that the destination is memory, as a file or a socket does.
func plainly(convert conversion) conversion {
	return func(tb testing.TB, dst io.Writer, input []byte, opts ...stream.Option) {
		convert(tb, struct{ io.Writer }{dst}, input, opts...)
	}
}

// BenchmarkStream times a whole stream from memory to memory, including the
// making of its Writer or Reader. Libfec has no streams, so in every case it
// stands for the same yardstick: its rate on clean words of RS(255,223).
func BenchmarkStream(b *testing.B) {
	rng := rstest.NewRand(1)
	data := rng.Symbols(streamBytes, 256)
	var encoded bytes.Buffer
	encodeStream(b, &encoded, data)
	stored := encoded.Bytes()

	noisy, bursts := bytes.Clone(stored), bytes.Clone(stored)
	for left := len(stored) / 100; left > 0; {
		if i := rng.IntN(len(stored)); noisy[i] == stored[i] {
			noisy[i] ^= byte(1 + rng.IntN(255))
			left--
		}
	}
	for cell := 0; cell+1<<20 <= len(stored); cell += 1 << 20 {
		copy(bursts[cell+rng.IntN(1<<20-64<<10):], rng.Symbols(64<<10, 256))
	}

	for _, c := range []struct {
		name        string
		convert     conversion
		input, want []byte
	}{
		{"encode", encodeStream, data, stored},
		{"decode-clean", decodeStream, stored, data},
		{"encode-to-plain-writer", plainly(encodeStream), data, stored},
		{"decode-clean-to-plain-writer", plainly(decodeStream), stored, data},
		{"decode-1%-noise", decodeStream, noisy, data},
		{"decode-64KiB-per-MiB", decodeStream, bursts, data},
	} {
		b.Run("work="+c.name, func(b *testing.B) {
			workload{params: rs255}.libfec(b)
			out := bytes.NewBuffer(bytes.Clone(c.want))
			wipe := func() {
				clear(out.Bytes())
				out.Reset()
			}
			eachBackend(b, func(b *testing.B, backend kernels.Backend) {
				timeOnly(b, len(data), wipe,
					func() { c.convert(b, out, c.input, stream.WithBackend(backend)) },
					func() bool { return bytes.Equal(out.Bytes(), c.want) })
			})
		})
	}
}

// BenchmarkJunk salvages inputs that are all wrong, at three sizes. Time is linear in the
// input if their speeds are alike.
func BenchmarkJunk(b *testing.B) {
	rng := rstest.NewRand(2)
	encoded := func(n int) []byte {
		var out bytes.Buffer
		encodeStream(b, &out, rng.Bytes(n))
		return out.Bytes()
	}
	long, single := encoded(7<<20), encoded(1<<20)
	const segment = 64 + 64*1028
	headerCode := newCode(b, rsmend.Params{N: 64, K: 48})
	distinct := func(header []byte) []byte {
		header = bytes.Clone(header[:64])
		copy(header[32:], rng.Bytes(16))
		copy(header[32:40], header[40:48])
		must(b, headerCode.Encode(header))
		return header
	}
	for _, kind := range []struct {
		name string
		next func() []byte
	}{
		{"random", func() []byte { return rng.Bytes(4096) }},
		{"magics", func() []byte { return long[:8] }},
		{"first-header", func() []byte { return long[:64] }},
		{"second-header", func() []byte { return long[segment:][:64] }},
		{"header-of-one-block", func() []byte { return single[:64] }},
		{"distinct-headers", func() []byte { return distinct(long) }},
		{"starts-of-a-block", func() []byte { return single[:segment+64] }},
		{"tiny-streams-and-newlines", func() []byte { return append(encoded(1+rng.IntN(100)), '\n') }},
		{"torn-tiny-streams", func() []byte { return encoded(100)[:200] }},
	} {
		for _, size := range []int{300_000, 3_000_000, 30_000_000} {
			b.Run(fmt.Sprintf("junk=%s/size=%d", kind.name, size), func(b *testing.B) {
				input := bytes.Clone(long[:64])
				for len(input) < size {
					input = append(input, kind.next()...)
				}
				var err error
				timeOnly(b, len(input), func() {}, func() {
					r, _ := stream.NewReader(bytes.NewReader(input), stream.WithSalvage(func(*stream.DamageError) {}))
					_, err = r.WriteTo(io.Discard)
				}, func() bool { return errors.Is(err, rsmend.ErrUncorrectable) })
			})
		}
	}
}
