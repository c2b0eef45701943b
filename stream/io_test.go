package stream

import (
	"bytes"
	"errors"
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
			r := must(NewReader(io.MultiReader(bytes.NewReader(stored[:cut]), iotest.ErrReader(cause)),
				WithSalvage(func(e *DamageError) { t.Errorf("cut at %d: a failed read was taken for %v", cut, e) })))
			got, err := io.ReadAll(r)
			if _, again := r.Read(make([]byte, 1)); !errors.Is(err, cause) || !errors.Is(again, cause) {
				t.Errorf("cut at %d: errors %v and %v, want %v", cut, err, again, cause)
			}
			if want := data[:cut/(len(stored)/2)*1000]; !bytes.Equal(got, want) {
				t.Errorf("cut at %d: got %d bytes, want %d", cut, len(got), len(want))
			}
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestBrokenReaders(t *testing.T) {
	for _, n := range []int{0, -1, 1 << 30} {
		src := readerFunc(func([]byte) (int, error) { return n, nil })
		_, readErr := io.ReadAll(must(NewReader(src)))
		_, writeErr := must(NewWriter(io.Discard)).ReadFrom(src)
		if readErr == nil || writeErr == nil || errors.Is(readErr, io.ErrNoProgress) != (n == 0) {
			t.Errorf("a count of %d gave errors %v and %v", n, readErr, writeErr)
		}
	}
}

// On a connection that stays open, a read past the stream would wait for ever.
func TestReaderDoesNotReadAhead(t *testing.T) {
	data := randomBytes(32, 1000)
	past := readerFunc(func([]byte) (int, error) {
		t.Error("read past the end of the stream")
		return 0, io.EOF
	})
	got := make([]byte, len(data))
	r := must(NewReader(io.MultiReader(bytes.NewReader(withNoise(encode(t, data), 0.01, 1)), past)))
	if _, err := io.ReadFull(r, got); err != nil || !bytes.Equal(got, data) {
		t.Errorf("error %v, or wrong data", err)
	}
}

func TestWriteToResumes(t *testing.T) {
	r := must(NewReader(bytes.NewReader(encode(t, []byte("hello")))))
	n, err := r.WriteTo(writerFunc(func([]byte) (int, error) { return 2, nil }))
	if rest := must(io.ReadAll(r)); n != 2 || !errors.Is(err, io.ErrShortWrite) || string(rest) != "llo" {
		t.Errorf("WriteTo = %d, %v, leaving %q", n, err, rest)
	}
}

func TestStreamDoesNotDependOnWriteSizes(t *testing.T) {
	data := randomBytes(33, 15*shortData+17)
	want := encodeInBlocks(t, data, shortData)
	for round, size := range []int{1, 4097, shortData, shortData + 1, 2 * shortData, 3 * shortData, 3 * shortData, 8 * shortData} {
		var out bytes.Buffer
		w := must(NewWriter(&out, WithConcurrency(1+round%3)))
		w.fullLength = shortData
		for i := 0; i < len(data); i += size {
			part := data[i:min(i+size, len(data))]
			if i/size%2 != round%2 {
				must(w.Write(part))
			} else if n := must(w.ReadFrom(iotest.DataErrReader(bytes.NewReader(part)))); n != int64(len(part)) {
				t.Fatalf("ReadFrom of %d bytes = %d", len(part), n)
			}
		}
		if err := w.Close(); err != nil || !bytes.Equal(out.Bytes(), want) {
			t.Errorf("writes of %d: error %v, or another stream", size, err)
		}
	}
}

func TestWriterPassesOnErrors(t *testing.T) {
	for i, c := range []struct{ returned, want error }{{errDisk, errDisk}, {nil, io.ErrShortWrite}, {errDisk, errDisk}} {
		calls := 0
		w := must(NewWriter(writerFunc(func([]byte) (int, error) { calls++; return 1, c.returned }), WithConcurrency(1+i)))
		w.fullLength = 100
		_, first := io.Copy(w, endless{})
		_, second := w.Write(nil)
		for _, err := range []error{first, second, w.Close(), w.Close()} {
			if !errors.Is(err, c.want) || calls != 1 {
				t.Errorf("error %v after %d writes, want %v after 1", err, calls, c.want)
			}
		}
	}
	if _, err := must(NewWriter(io.Discard)).ReadFrom(iotest.ErrReader(errDisk)); !errors.Is(err, errDisk) {
		t.Errorf("ReadFrom: %v", err)
	}
}

func TestClose(t *testing.T) {
	var out bytes.Buffer
	w := must(NewWriter(&out))
	if err := errors.Join(w.Close(), w.Close()); err != nil || out.Len() != 128 {
		t.Errorf("closing twice wrote %d bytes, with error %v", out.Len(), err)
	}
	if n, err := w.Write([]byte("x")); n != 0 || err == nil {
		t.Errorf("Write after Close = %d, %v", n, err)
	}
	outer := must(NewWriter(w))
	outer.fullLength = 100
	if _, err := outer.Write(make([]byte, 1000)); err == nil || outer.Close() == nil || w.Close() == nil {
		t.Errorf("a failed Write gave %v, or Close after it nothing", err)
	}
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
			if err == nil || !strings.HasPrefix(err.Error(), "stream: ") || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v does not mention %q", err, want)
			}
		}
	}
	_, writerErr := NewWriter(nil)
	_, readerErr := NewReader(nil)
	_, zeroWriterErr := new(Writer).Write([]byte("x"))
	_, zeroReaderErr := new(Reader).Read(make([]byte, 1))
	for i, err := range []error{writerErr, readerErr, zeroWriterErr, new(Writer).Close(), zeroReaderErr} {
		if err == nil {
			t.Errorf("misuse %d is not an error", i)
		}
	}
}

func TestReaderMemoryIsBounded(t *testing.T) {
	slow(t)
	largest := encode(t, randomBytes(34, 253*block.MaxColumns-1), WithParity(2))
	damaged := join(largest[:100], make([]byte, 4*mib), largest[:2*mib], make([]byte, 12*mib), largest[mib:], largest)
	live := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	before := live()
	r := must(NewReader(bytes.NewReader(damaged), WithConcurrency(64), WithSalvage(func(*DamageError) {})))
	n, _ := r.WriteTo(io.Discard)
	if held := live() - before; held > 48*mib || n < 2*253*fullColumns {
		t.Errorf("the Reader holds %d bytes after reading %d", held, n)
	}
	runtime.KeepAlive(r)
	runtime.KeepAlive(largest)
}
