package disk

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
)

func TestReadAroundBadSectors(t *testing.T) {
	d := &faults.Disk{Bytes: bytes.Repeat([]byte{7}, 6*Sector+10), Bad: []int{1, 2, 6}}
	var bad [][2]int
	got := bytes.Repeat([]byte{9}, 7*Sector)
	n, err := ReadAt(d, got[:6*Sector-90], 100, func(offset int64, n int) { bad = append(bad, [2]int{int(offset), n}) })
	if want := [][2]int{{Sector, Sector}, {2 * Sector, Sector}, {6 * Sector, 10}}; n != 6*Sector-90 || err != nil || !slices.Equal(bad, want) {
		t.Fatalf("%d bytes, %v, bad %v", n, err, bad)
	}
	if bytes.Count(got, []byte{0}) != 2*Sector+10 || bytes.Count(got, []byte{7}) != 4*Sector-100 || d.Failed != 4 {
		t.Errorf("wrong bytes, or %d failed reads", d.Failed)
	}

	d.Err = syscall.ENXIO
	if n, err := ReadAt(d, got, 0, nil); n != Sector || !errors.Is(err, syscall.ENXIO) {
		t.Errorf("a lost device gave %d bytes and %v", n, err)
	}
	d.Bad, d.Reads = nil, 0
	if n, err := ReadAt(d, got, 0, nil); n != len(d.Bytes) || !errors.Is(err, io.EOF) || d.Reads != 1 {
		t.Errorf("a sound disk gave %d bytes and %v in %d reads", n, err, d.Reads)
	}
}

type fakeInfo struct {
	fs.FileInfo
	mode fs.FileMode
}

func (f fakeInfo) Mode() fs.FileMode { return f.mode }
func (f fakeInfo) Sys() any          { return nil }

func TestDisksAreCharacterDevicesElsewhere(t *testing.T) {
	device := fakeInfo{mode: fs.ModeDevice | fs.ModeCharDevice}
	null, err := os.Stat(os.DevNull)
	if err != nil {
		t.Skip(err)
	}
	for system, want := range map[string]bool{"linux": false, "freebsd": true, "darwin": true} {
		if stores(device, system) != want || stores(null, system) || stores(fakeInfo{mode: fs.ModeNamedPipe}, system) {
			t.Errorf("wrong on %s", system)
		}
	}

	// Seeking to the end of a disk on macOS gives 0, as it does here.
	f, err := os.Open(os.DevNull)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	if size, err := Size(f, fakeInfo{mode: fs.ModeDevice}); err == nil {
		t.Errorf("an unknown size is %d", size)
	}
}
