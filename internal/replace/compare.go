package replace

// Comparing a new file with the original that it is to replace.

import (
	"bytes"
	"io"
	"os"

	"github.com/rsmend/rsmend/internal/disk"
)

// A difference says how an original differs from its replacement. The zero value says that they
// could not be compared, and so proves nothing.
type difference struct {
	// deletion says that the original is the replacement less one run of bytes, as after a
	// truncation. It then holds nothing of its own.
	deletion bool

	// If they have the same size, these count the bytes at the same offsets.
	sameSize bool
	wrong    int64 // that differ
	lost     int64 // that differ, and are not zero in the original
	shared   int64 // that agree, and are not zero
}

// likeRot reports whether the original is the same file with some bytes wrong, and not another
// of its size. Zeros count for neither, since most files have many.
func (d difference) likeRot() bool { return d.sameSize && d.lost <= d.shared }

// compareStep is how much of each file is read at a time. It only bounds the memory.
const compareStep = 256 << 10

// compare looks for a deletion only under DropIfDamage, where it matters.
func (f *File) compare(fate Fate) difference {
	old, err := f.dir.OpenFile(f.path, os.O_RDONLY, 0)
	if err != nil {
		return difference{}
	}
	defer func() { _ = old.Close() }() // only read
	oldInfo, oldErr := old.Stat()
	newInfo, newErr := f.file.Stat()
	if oldErr != nil || newErr != nil {
		return difference{}
	}
	size := oldInfo.Size()
	missing := newInfo.Size() - size
	c := comparison{old: old, new: f.file}
	var d difference
	if missing == 0 {
		d = c.count(size)
	} else if missing > 0 && fate == DropIfDamage {
		// They agree up to the gap, and must agree again once it is skipped.
		gap := c.firstMismatch(0, size, 0)
		d.deletion = c.firstMismatch(gap, size, missing) == size
	}
	if c.err != nil {
		return difference{}
	}
	return d
}

// A comparison reads two files side by side.
type comparison struct {
	old, new io.ReaderAt
	buffer   []byte
	err      error // the first; what is read after it means nothing
}

// read returns the next bytes of the old file up to end, and those of the new one that lie shift
// further on. A sector of the old one that cannot be read holds nothing, and is given as zeros.
func (c *comparison) read(at, end, shift int64) (old, new []byte) {
	n := int(min(compareStep, end-at))
	if len(c.buffer) < 2*n {
		c.buffer = make([]byte, 2*n)
	}
	old, new = c.buffer[:n], c.buffer[n:2*n]
	if _, err := disk.ReadAt(c.old, old, at, func(int64, int) {}); err != nil {
		c.err = err
	}
	if _, err := c.new.ReadAt(new, at+shift); err != nil {
		c.err = err
	}
	return old, new
}

func (c *comparison) count(size int64) difference {
	d := difference{sameSize: true}
	for at := int64(0); at < size && c.err == nil; at += compareStep {
		old, new := c.read(at, size, 0)
		for start := 0; start < len(old); start += disk.Sector {
			end := min(start+disk.Sector, len(old))
			d.add(old[start:end], new[start:end])
		}
	}
	return d
}

// add counts one sector. Every byte that is not zero is shared, until it is found to differ.
func (d *difference) add(old, new []byte) {
	d.shared += int64(len(old) - bytes.Count(old, []byte{0}))
	if bytes.Equal(old, new) {
		return
	}
	for i, b := range old {
		if b == new[i] {
			continue
		}
		d.wrong++
		if b != 0 {
			d.lost++
			d.shared--
		}
	}
}

// firstMismatch returns the first offset of the old file, from start on, at which the two differ,
// or else end.
func (c *comparison) firstMismatch(start, end, shift int64) int64 {
	for at := start; at < end && c.err == nil; at += compareStep {
		old, new := c.read(at, end, shift)
		if bytes.Equal(old, new) {
			continue
		}
		for i := range old {
			if old[i] != new[i] {
				return at + int64(i)
			}
		}
	}
	return end
}
