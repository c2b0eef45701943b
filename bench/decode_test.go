package bench

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/kernels"
)

// compare times a workload on libfec and every backend.
func (w workload) compare(b *testing.B, framesPerCall int) {
	w.libfec(b)
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		w.batch(b).decodeWith(b, framesPerCall, rsmend.WithBackend(backend))
	})
}

// BenchmarkDecode is the headline: RS(255,223), 2,048 words back to back.
func BenchmarkDecode(b *testing.B) {
	for _, errors := range []int{0, 1, 2, 3, 4, 8, 12, 16} {
		b.Run(fmt.Sprint("errors=", errors), func(b *testing.B) {
			w := workload{params: rs255, errors: errors}
			w.compare(b, 0)
			w.gozxing(b)
		})
	}
}

func BenchmarkOneWord(b *testing.B) {
	for _, errors := range []int{0, 1, 16} {
		b.Run(fmt.Sprint("errors=", errors), func(b *testing.B) { workload{params: rs255, errors: errors}.compare(b, 1) })
	}
}

// BenchmarkSmallWord is a barcode reader's work: the blocks of two QR codes, at capacity.
func BenchmarkSmallWord(b *testing.B) {
	for _, p := range []rsmend.Params{{N: 26, K: 16}, {N: 146, K: 116}} {
		b.Run(fmt.Sprintf("code=%d,%d", p.N, p.K), func(b *testing.B) { workload{params: p, errors: (p.N - p.K) / 2}.compare(b, 1) })
	}
}

func BenchmarkEncode(b *testing.B) {
	in := workload{params: rs255}.batch(b)
	bare := bytes.Clone(in.want)
	for at := 0; at < len(bare); at += rs255.N {
		clear(bare[at:][rs255.K:rs255.N])
	}
	b.Run("impl=libfec", func(b *testing.B) { timeInPlace(b, in.dataBytes, bare, in.want, newLibfec(b, rs255).Encode) })
	eachBackend(b, func(b *testing.B, backend kernels.Backend) {
		c := newCode(b, rs255, rsmend.WithBackend(backend))
		timeInPlace(b, in.dataBytes, bare, in.want, func(work []byte) { must(b, c.Encode(work)) })
	})
}

func BenchmarkDamage(b *testing.B) {
	for _, c := range []struct {
		name string
		workload
	}{
		{"1-word-in-100", workload{params: rs255, errors: 16, every: 100}},
		{"32-erasures", workload{params: rs255, erasures: 32}},
		{"16-erasures-8-errors", workload{params: rs255, erasures: 16, errors: 8}},
		{"hopeless", workload{params: rs255, errors: 100}},
	} {
		b.Run("kind="+c.name, func(b *testing.B) { c.compare(b, 0) })
	}
}

// BenchmarkDirtyShare spans the choice between packing damaged words and solving them in place.
func BenchmarkDirtyShare(b *testing.B) {
	for _, every := range []int{2, 3, 4, 8} {
		b.Run(fmt.Sprint("one-word-in=", every), func(b *testing.B) { workload{params: rs255, errors: 16, every: every}.compare(b, 0) })
	}
}

func BenchmarkStandard(b *testing.B) {
	for _, c := range []struct {
		name  string
		depth int
	}{{"dvb", 1}, {"ccsds", 1}, {"ccsds", 4}, {"ccsds", 5}, {"g709", 16}} {
		p := preset(c.name)
		p.Interleave = c.depth
		for _, errors := range []int{0, (p.N - p.K) / 2} {
			b.Run(fmt.Sprintf("code=%s/depth=%d/errors=%d", c.name, c.depth, errors), func(b *testing.B) {
				workload{params: p, errors: errors}.compare(b, 0)
			})
		}
	}
}

// BenchmarkSweep looks for cliffs among lengths, rates and fields.
func BenchmarkSweep(b *testing.B) {
	for _, p := range []rsmend.Params{
		{N: 255, K: 253}, {N: 255, K: 247}, {N: 255, K: 191}, {N: 255, K: 127}, {N: 255, K: 31},
		{N: 128, K: 96}, {N: 64, K: 48}, {N: 32, K: 28}, {N: 12, K: 8},
		{N: 127, K: 111, Poly: 0x89}, {N: 63, K: 47, Poly: 0x43}, {N: 31, K: 15, Poly: 0x25},
		{N: 15, K: 11, Poly: 0x13}, {N: 7, K: 3, Poly: 0xb}, {N: 3, K: 1, Poly: 0x7},
	} {
		for _, errors := range []int{0, (p.N - p.K) / 2} {
			b.Run(fmt.Sprintf("code=%d,%d/errors=%d", p.N, p.K, errors), func(b *testing.B) {
				workload{params: p, errors: errors}.compare(b, 0)
			})
		}
	}
}

// BenchmarkBatchSize sets small batches beside one call per word.
func BenchmarkBatchSize(b *testing.B) {
	for _, words := range []int{4, 16, 63, 65} {
		for _, errors := range []int{0, 1, 16} {
			b.Run(fmt.Sprintf("words=%d/errors=%d", words, errors), func(b *testing.B) {
				in := workload{params: rs255, words: batchWords / words * words, errors: errors}.batch(b)
				b.Run("impl=one-word", func(b *testing.B) { in.decodeWith(b, 1) })
				b.Run("impl=batch", func(b *testing.B) { in.decodeWith(b, words) })
			})
		}
	}
}

// BenchmarkGiB is a batch far larger than the caches. It needs 4 GiB of memory.
func BenchmarkGiB(b *testing.B) {
	for _, errors := range []int{0, 16} {
		b.Run(fmt.Sprint("errors=", errors), func(b *testing.B) {
			in := workload{params: rs255, words: 1 << 30 / rs255.N / 1024, errors: errors}.batch(b)
			in.received, in.want, in.dataBytes = bytes.Repeat(in.received, 1024), bytes.Repeat(in.want, 1024), in.dataBytes*1024
			b.Run("impl=copy", func(b *testing.B) {
				timeInPlace(b, in.dataBytes, in.received, in.want, func(work []byte) { copy(work, in.want) })
			})
			b.Run("impl=1-core", func(b *testing.B) { in.decodeWith(b, 0) })
			b.Run("impl=2-cores", func(b *testing.B) { in.decodeWith(b, 0, rsmend.WithConcurrency(2)) })
		})
	}
}
