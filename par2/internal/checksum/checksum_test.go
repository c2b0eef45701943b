package checksum

import (
	"bytes"
	"crypto/md5"
	"hash/crc32"
	"os"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestPaddedCRC(t *testing.T) {
	data := []byte("text")
	for _, n := range []int{0, 1, 1000} {
		want := crc32.ChecksumIEEE(append(data, make([]byte, n)...))
		if got := PaddedCRC(crc32.ChecksumIEEE(data), int64(n)); got != want {
			t.Errorf("after %d zeros the CRC is %08x, want %08x", n, got, want)
		}
	}
}

func TestRoller(t *testing.T) {
	const size = 12
	data := rstest.NewRand(1).Bytes(100)
	roller := NewRoller(size)
	crc := crc32.ChecksumIEEE(data[:size])
	for start := 1; start+size <= len(data); start++ {
		crc = roller.Roll(crc, data[start-1], data[start-1+size])
		if want := crc32.ChecksumIEEE(data[start:][:size]); crc != want {
			t.Fatalf("the window at %d has the CRC %08x, want %08x", start, crc, want)
		}
	}
}

// There are more slices than slicesAtOnce, and the last is short.
func TestHasher(t *testing.T) {
	const size, count, padding = 100, 20, 30
	padded := append(rstest.NewRand(1).Bytes(count*size-padding), make([]byte, padding)...)
	root, err := os.OpenRoot(t.TempDir())
	check(t, err)
	defer func() { check(t, root.Close()) }()
	check(t, root.WriteFile("a", padded[:len(padded)-padding], 0o666))
	source, err := (&folder.Folder{Root: root}).Stat("a")
	check(t, err)

	var sums [count]format.Checksum
	shared := make([]byte, len(padded))
	h := Hasher{
		SliceSize:   size,
		Meter:       progress.New(t.Context(), nil),
		OnRead:      func(int, []byte, bool) error { return nil },
		OnChecksum:  func(i int, sum format.Checksum) { sums[i] = sum },
		OnBatch:     func(first int, data []byte) { copy(shared[first*size:], data) },
		BatchSlices: 7,
	}
	for at := int64(0); at < source.Size; at += size {
		h.Slices = append(h.Slices, source.Section(at, min(size, source.Size-at)))
	}
	check(t, h.Run())

	for i, got := range sums {
		slice := padded[i*size:][:size]
		if want := (format.Checksum{MD5: md5.Sum(slice), CRC: crc32.ChecksumIEEE(slice)}); got != want {
			t.Errorf("slice %d has the checksums %x, want %x", i, got, want)
		}
	}
	if !bytes.Equal(shared, padded) {
		t.Errorf("the batches were\n%x, want\n%x", shared, padded)
	}
}
