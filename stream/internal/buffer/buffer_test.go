package buffer

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

func TestReserveKeepsTheContents(t *testing.T) {
	b := append(Reserve(nil, 5), "hello"...)
	if cap(b) == PooledSize {
		t.Errorf("a small buffer has capacity %d, want less than the pool's", cap(b))
	}
	b = Reserve(b, maxSmall+1)
	if string(b) != "hello" {
		t.Errorf("got %q after growing, want hello", b)
	}
	if cap(b) != PooledSize {
		t.Errorf("a large buffer has capacity %d, want %d", cap(b), PooledSize)
	}
	Release(&b)
	if b != nil {
		t.Errorf("got %d bytes after Release, want nil", len(b))
	}
}

func TestBorrow(t *testing.T) {
	w := bytes.NewBuffer(make([]byte, 10, 100))
	if got := cap(Borrow(w)); got != 90 {
		t.Errorf("borrowed %d bytes of a bytes.Buffer, want its free 90", got)
	}
	if got := cap(Borrow(io.Discard)); got != 0 {
		t.Errorf("borrowed %d bytes of io.Discard, want 0", got)
	}
}

// A miscounter returns the same count for every write, and no error.
type miscounter int

func (n miscounter) Write([]byte) (int, error) { return int(n), nil }

func TestWriteDistrustsTheCount(t *testing.T) {
	for returned, want := range map[miscounter]int{-1: 0, 2: 2, 9: 5} {
		n, err := Write(returned, []byte("hello"))
		if n != want {
			t.Errorf("a count of %d became %d, want %d", returned, n, want)
		}
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("a count of %d gave error %v, want ErrShortWrite", returned, err)
		}
	}
}
