package bench

import (
	"bytes"
	"errors"
	"os"
	"testing"
	"time"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/bench/internal/cpeer"
	"github.com/rsmend/rsmend/kernels"
)

// timeOnly is a benchmark's loop. It reports the time of run alone, over so many
// bytes of data, and calls restore before and check after every iteration.
func timeOnly(b *testing.B, dataBytes int, restore, run func(), check func() bool) {
	var elapsed time.Duration
	for b.Loop() {
		restore()
		start := time.Now()
		run()
		elapsed += time.Since(start)
		if !check() {
			b.Fatal("wrong output")
		}
	}
	b.ReportMetric(float64(elapsed.Nanoseconds())/float64(b.N), "ns/op")
	b.ReportMetric(float64(dataBytes), "data-B/op")
	b.ReportMetric(float64(dataBytes)*float64(b.N)/1e6/elapsed.Seconds(), "MB/s")
}

// timeInPlace times run on a fresh copy of input, which it must turn into want.
func timeInPlace(b *testing.B, dataBytes int, input, want []byte, run func(work []byte)) {
	work := bytes.Clone(input)
	timeOnly(b, dataBytes, func() { copy(work, input) }, func() { run(work) }, func() bool { return bytes.Equal(work, want) })
}

func eachBackend(b *testing.B, run func(*testing.B, kernels.Backend)) {
	for _, backend := range kernels.Available() {
		b.Run("impl="+backend.String(), func(b *testing.B) { run(b, backend) })
	}
}

// must ends the test at an error. A missing C peer is a skip, except in CI.
func must(tb testing.TB, err error) {
	if err == nil {
		return
	}
	tb.Helper()
	if errors.Is(err, cpeer.ErrMissing) && os.Getenv("CI") == "" {
		tb.Skip(err)
	}
	tb.Fatal(err)
}

func newCode(tb testing.TB, p rsmend.Params, opts ...rsmend.Option) *rsmend.Code {
	c, err := rsmend.New(p, opts...)
	must(tb, err)
	return c
}

func newLibfec(tb testing.TB, p rsmend.Params) *cpeer.Libfec {
	l, err := cpeer.NewLibfec(newCode(tb, p).Params())
	must(tb, err)
	return l
}

func preset(name string) rsmend.Params {
	p, _ := rsmend.Lookup(name)
	return p
}
