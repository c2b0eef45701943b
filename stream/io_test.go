package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/block"
)

var errDisk = errors.New("disk on fire")

func TestReaderContract(t *testing.T) {
	data := randomBytes(30, 3000)
	stored := spoiled(encodeInBlocks(t, data, 1000), 0, 100)
	for name, wrap := range map[string]func(io.Reader) io.Reader{
		"one byte": iotest.OneByteReader, "half": iotest.HalfReader, "data with EOF": iotest.DataErrReader,
	} {
		if err := iotest.TestReader(must(NewReader(wrap(bytes.NewReader(stored)))), data); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestReaderPassesOnErrors(t *testing.T) {
	data := randomBytes(31, 2000)
	stored := encodeInBlocks(t, data, 1000)
	for _, cause := range []error{errDisk, io.ErrUnexpectedEOF} {
		for _, cut := range []int{0, 10, 700, len(stored) / 2, len(stored) - 1, len(stored)} {
			t.Run(fmt.Sprint(cause, " at ", cut), func(t *testing.T) {
				src := io.MultiReader(bytes.NewReader(stored[:cut]), iotest.ErrReader(cause))
				report := func(e *DamageError) { t.Errorf("got loss %v, want none for a failed read", e) }
				r := must(NewReader(src, WithSalvage(report)))
				got, err := io.ReadAll(r)
				wantError(t, "reading", err, cause)
				_, err = r.Read(make([]byte, 1))
				wantError(t, "reading again", err, cause)
				wholeBlocks := cut / (len(stored) / 2)
				wantBytes(t, "the data", got, data[:wholeBlocks*1000])
			})
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestBrokenReaders(t *testing.T) {
	for _, n := range []int{0, -1, 1 << 30} {
		t.Run(fmt.Sprint("a count of ", n), func(t *testing.T) {
			src := readerFunc(func([]byte) (int, error) { return n, nil })
			_, err := io.ReadAll(must(NewReader(src)))
			wantSomeError(t, "Read", err)
			wantEqual(t, "whether that is ErrNoProgress", errors.Is(err, io.ErrNoProgress), n == 0)
			_, err = must(NewWriter(io.Discard)).ReadFrom(src)
			wantSomeError(t, "ReadFrom", err)
		})
	}
}

// On a connection that stays open, a read past the stream would wait for ever.
func TestReaderDoesNotReadAhead(t *testing.T) {
	data := randomBytes(32, 1000)
	past := readerFunc(func([]byte) (int, error) {
		t.Error("got a read past the end of the stream, want none")
		return 0, io.EOF
	})
	got := make([]byte, len(data))
	r := must(NewReader(io.MultiReader(bytes.NewReader(withNoise(encode(t, data), 0.01, 1)), past)))
	_, err := io.ReadFull(r, got)
	mustSucceed(t, "reading", err)
	wantBytes(t, "the data", got, data)
}

func TestWriteToResumes(t *testing.T) {
	r := must(NewReader(bytes.NewReader(encode(t, []byte("hello")))))
	n, err := r.WriteTo(writerFunc(func([]byte) (int, error) { return 2, nil }))
	wantEqual(t, "the count of WriteTo", n, 2)
	wantError(t, "WriteTo", err, io.ErrShortWrite)
	wantEqual(t, "the rest", string(must(io.ReadAll(r))), "llo")
}

func TestStreamDoesNotDependOnWriteSizes(t *testing.T) {
	data := randomBytes(33, 15*shortData+17)
	want := encodeInBlocks(t, data, shortData)
	sizes := []int{1, 4097, shortData, shortData + 1, 2 * shortData, 3 * shortData, 3 * shortData, 8 * shortData}
	for round, size := range sizes {
		var out bytes.Buffer
		w := must(NewWriter(&out, WithConcurrency(1+round%3)))
		w.fullLength = shortData
		for i := 0; i < len(data); i += size {
			part := data[i:min(i+size, len(data))]
			if i/size%2 != round%2 {
				must(w.Write(part))
				continue
			}
			n := must(w.ReadFrom(iotest.DataErrReader(bytes.NewReader(part))))
			if n != int64(len(part)) {
				t.Fatalf("ReadFrom returned %d, want %d", n, len(part))
			}
		}
		mustSucceed(t, "Close", w.Close())
		wantBytes(t, fmt.Sprint("the stream from writes of ", size), out.Bytes(), want)
	}
}

func TestWriterPassesOnErrors(t *testing.T) {
	for i, c := range []struct{ returned, want error }{
		{errDisk, errDisk}, {nil, io.ErrShortWrite}, {errDisk, errDisk},
	} {
		calls := 0
		dst := writerFunc(func([]byte) (int, error) {
			calls++
			return 1, c.returned
		})
		w := must(NewWriter(dst, WithConcurrency(1+i)))
		w.fullLength = 100
		_, err := io.Copy(w, endless{})
		wantError(t, "Copy", err, c.want)
		_, err = w.Write(nil)
		wantError(t, "a later Write", err, c.want)
		wantError(t, "Close", w.Close(), c.want)
		wantError(t, "a second Close", w.Close(), c.want)
		wantEqual(t, "writes", calls, 1)
	}
	_, err := must(NewWriter(io.Discard)).ReadFrom(iotest.ErrReader(errDisk))
	wantError(t, "ReadFrom", err, errDisk)
}

func TestWriterRefusesABlockThatIsTooLong(t *testing.T) {
	var out bytes.Buffer
	w := must(NewWriter(&out, WithParity(block.MaxParity)))
	w.fullLength = block.Capacity(block.MaxColumns, block.MaxParity) + 1
	must(w.Write(make([]byte, w.fullLength)))
	wantMention(t, w.Close(), "the format has no block")
	wantEqual(t, "bytes written", out.Len(), 0)
}

func TestClose(t *testing.T) {
	var out bytes.Buffer
	w := must(NewWriter(&out))
	mustSucceed(t, "Close", w.Close())
	mustSucceed(t, "a second Close", w.Close())
	wantEqual(t, "bytes written", out.Len(), 128)

	n, err := w.Write([]byte("x"))
	wantEqual(t, "the count of Write after Close", n, 0)
	wantSomeError(t, "Write after Close", err)

	outer := must(NewWriter(w))
	outer.fullLength = 100
	_, err = outer.Write(make([]byte, 1000))
	wantSomeError(t, "writing to a closed Writer through another", err)
	wantSomeError(t, "closing the outer one after that", outer.Close())
	wantSomeError(t, "closing the inner one after that", w.Close())
}

func TestInvalidArguments(t *testing.T) {
	for want, opt := range map[string]Option{
		"parity 1":       WithParity(1),
		"parity 129":     WithParity(129),
		"concurrency -1": WithConcurrency(-1),
		"WithSalvage":    WithSalvage(nil),
		"ackend":         WithBackend(kernels.Backend(99)),
	} {
		_, writerErr := NewWriter(io.Discard, opt)
		_, readerErr := NewReader(endless{}, opt)
		for _, err := range []error{writerErr, readerErr} {
			wantMention(t, err, want)
			if !strings.HasPrefix(fmt.Sprint(err), "stream: ") {
				t.Errorf("got error %v, want it to begin with the package's name", err)
			}
		}
	}
	_, err := NewWriter(nil)
	wantSomeError(t, "NewWriter(nil)", err)
	_, err = NewReader(nil)
	wantSomeError(t, "NewReader(nil)", err)
	_, err = new(Writer).Write([]byte("x"))
	wantSomeError(t, "Write on a zero Writer", err)
	wantSomeError(t, "Close on a zero Writer", new(Writer).Close())
	_, err = new(Reader).Read(make([]byte, 1))
	wantSomeError(t, "Read on a zero Reader", err)
	wantEqual(t, "Stats of a zero Reader", new(Reader).Stats(), Stats{})
	wantEqual(t, "Repeated of a zero Reader", new(Reader).Repeated(), 0)
}

func TestReaderMemoryIsBounded(t *testing.T) {
	slow(t)
	largest := encode(t, randomBytes(34, 253*block.MaxColumns-1), WithParity(2))
	damaged := join(largest[:100], make([]byte, 4*mib), largest[:2*mib], make([]byte, 12*mib), largest[mib:], largest)
	live := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.GC() // a pool keeps what was released through one collection
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	before := live()
	r := must(NewReader(bytes.NewReader(damaged), WithConcurrency(64), ignoreLosses))
	// The Reader releases its buffers when the input ends, so they must be weighed on the way.
	var most int64
	n, _ := r.WriteTo(writerFunc(func(p []byte) (int, error) {
		most = max(most, live()-before)
		return len(p), nil
	}))
	t.Logf("the Reader held %d bytes", most)
	wantAtMost(t, "bytes that the Reader holds", most, 48*mib)
	wantAtLeast(t, "bytes that the Reader holds", most, block.MaxSize) // or they were not seen
	wantAtLeast(t, "bytes read", n, 2*253*fullColumns)
	runtime.KeepAlive(damaged)
	runtime.KeepAlive(largest)
}
