package vec_test

import (
	"bytes"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// With one processor, this goroutine runs only while the other is stopped. If it
// finds the first byte of a long slice done and the last not, a collection has
// got in midway, which it cannot do to a single assembly call.
func TestLongCallsYield(t *testing.T) {
	if rstest.Race {
		t.Skip("watches the output as it is written")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	f, _ := gf256.New(0x11d)
	u := vec.For(f, vec.ISA(kernels.Available()[0]))
	src := bytes.Repeat([]byte{1}, 8<<20)
	dst := make([]byte, len(src))
	matrices := [2]*vec.Matrix{}
	for c := range matrices {
		matrices[c] = u.NewMatrix(1, 1, func(int, int) vec.Map { return vec.Times(f, byte(c)) })
	}
	for name, fill := range map[string]func(c byte){
		"Scale":   func(c byte) { u.Scale(dst, src, c, vec.Overwrite) },
		"Combine": func(c byte) { u.Combine(dst, []byte{c}, src, 0) },
		"Matrix":  func(c byte) { matrices[c].Mul([][]byte{dst}, [][]byte{src}, 0, len(dst)) },
	} {
		var stop atomic.Bool
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			for c := byte(0); !stop.Load(); c ^= 1 {
				fill(c)
			}
		}()
		midway := false
		for try := 0; try < 100 && !midway; try++ {
			runtime.GC()
			midway = dst[0] != dst[len(dst)-1]
		}
		stop.Store(true)
		<-stopped
		if !midway {
			t.Errorf("%s never yielded midway in 100 collections, want its work divided among calls", name)
		}
	}
}
