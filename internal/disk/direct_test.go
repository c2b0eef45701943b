package disk

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
)

func TestDirectReadsAnyRange(t *testing.T) {
	const size = bufferSize + 3*Sector + 100
	want, path := rstest.NewRand(1).Bytes(size), filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, want, 0o666); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	d, memory := NewDirect(f), Aligned(size+Sector)
	cached := d.Cached()
	for _, offset := range []int{0, 1, Sector - 1, Sector, size - 100, size - 1, size, size + 1, size + Sector} {
		for _, length := range []int{1, 100, Sector, Sector + 1, size} {
			for _, skew := range []int{0, 1} {
				n, err := d.ReadAt(memory[skew:][:length], int64(offset))
				part := want[min(offset, size):min(offset+length, size)]
				what := fmt.Sprintf("%d bytes at %d", length, offset)
				rstest.WantSlice(t, what, memory[skew:][:n], part)
				rstest.WantError(t, what, err, rstest.ErrorIf(n < length, io.EOF))
			}
		}
	}
	if d.Cached() != cached {
		t.Errorf("Cached is %v after the reads, want %v as before: some read was not aligned", d.Cached(), cached)
	}
}

func TestSparseWritesOnlyWhatItMust(t *testing.T) {
	want := make([]byte, 10*Sector)
	want[Sector+5], want[5*Sector] = 1, 2
	var s Sparse
	d := &faults.Disk{}
	err := errors.Join(
		s.WriteAt(d, []byte{9}, 3*Sector), // a zero must be written over this
		s.WriteAt(d, want[:100], 0),
		s.WriteAt(d, want[100:], 100),
		s.Finish(d),
	)
	if err != nil || !bytes.Equal(d.Bytes, want) {
		t.Fatalf("got %d bytes with error %v, want another %d", len(d.Bytes), err, len(want))
	}
	if want := 3*Sector + 2; d.Written != want {
		t.Errorf("wrote %d bytes, want %d", d.Written, want)
	}
}
