package disk

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
)

func TestReadAroundBadSectors(t *testing.T) {
	d := &faults.Disk{Bytes: bytes.Repeat([]byte{7}, 6*Sector+10), Bad: []int{1, 2, 6}}
	var bad [][2]int
	got := bytes.Repeat([]byte{9}, 7*Sector)
	n, err := ReadAt(d, got[:6*Sector-90], 100, func(offset int64, n int) { bad = append(bad, [2]int{int(offset), n}) })
	rstest.WantError(t, "bad sectors", err, nil)
	rstest.Want(t, "bytes read", n, 6*Sector-90)
	rstest.WantSlice(t, "bad sectors", bad, [][2]int{{Sector, Sector}, {2 * Sector, Sector}, {6 * Sector, 10}})
	rstest.Want(t, "zeros", bytes.Count(got, []byte{0}), 2*Sector+10)
	rstest.Want(t, "good bytes", bytes.Count(got, []byte{7}), 4*Sector-100)
	rstest.Want(t, "failed reads", d.Failed, 4)

	d.Err = syscall.ENXIO
	n, err = ReadAt(d, got, 0, nil)
	rstest.WantError(t, "a lost device", err, syscall.ENXIO)
	rstest.Want(t, "bytes from a lost device", n, Sector)

	d.Bad = nil
	d.Reads = 0
	n, err = ReadAt(d, got, 0, nil)
	rstest.WantError(t, "a sound disk", err, io.EOF)
	rstest.Want(t, "bytes from a sound disk", n, len(d.Bytes))
	rstest.Want(t, "reads of a sound disk", d.Reads, 1)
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
		rstest.Want(t, system+": a character device stores", stores(device, system), want)
		rstest.Want(t, system+": the null device stores", stores(null, system), false)
		rstest.Want(t, system+": a pipe stores", stores(fakeInfo{mode: fs.ModeNamedPipe}, system), false)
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
