package format

// Finding the packets of a volume, both sound and damaged.

import (
	"crypto/md5"
	"errors"
	"io"

	"github.com/rsmend/rsmend/internal/interval"
)

// Scan adds the packets of a volume, which must stay readable until [Inventory.Vote]. It tells
// progress the length of each sound packet, and stops if that returns an error.
//
// A sound packet is followed by the next. After any other, whose length cannot be trusted, Scan
// searches for a header at every offset.
func (inv *Inventory) Scan(data io.ReaderAt, size int64, progress func(n int64) error) (*VolumeScan, error) {
	v := &VolumeScan{data: data, size: size, packets: map[Digest]int{}}
	r := volumeReader{data: data, size: size, buffer: inv.buffer}
	defer func() { inv.buffer = r.buffer }()

	hashBudget := maxHashPasses * size
	for at := int64(0); at+HeaderSize <= size && r.err == nil; {
		n := note{header: r.header(at), volume: v, offset: at}
		if at == 0 {
			v.Recognized = n.header.Recognized()
		}
		length := int64(n.header.Length())
		if n.header.hasMagic() && n.header.Fits(min(size-at, hashBudget)) {
			hashBudget -= length
			n.sound = r.md5(interval.Of(at+setAt, at+length)) == n.header.sum()
		}
		if err := inv.add(&n, &r); err != nil {
			return nil, err
		}
		if !n.sound {
			at = r.nextHeader(at + alignment)
			continue
		}
		v.count(&n.header)
		at += length
		if err := progress(length); err != nil {
			return nil, err
		}
	}
	return v, r.err
}

// add holds the packet of a note, or else keeps the note.
func (inv *Inventory) add(n *note, r *volumeReader) error {
	length := n.header.Length()
	if n.sound && n.header.Kind().describes() && length <= maxDescribingPacket {
		return inv.hold(r.bytes(n.offset, int(length)))
	}
	if len(inv.notes) < maxNotes {
		inv.notes = append(inv.notes, *n)
	}
	return nil
}

// A volumeReader reads a volume through a buffer. Its methods return no errors: what cannot be read is
// zeros, and the caller checks err.
type volumeReader struct {
	data     io.ReaderAt
	size     int64
	buffer   []byte
	buffered interval.Interval[int64] // the offsets whose bytes begin the buffer
	err      error
}

// bytes returns n bytes, or those up to the end. They last until the next call.
func (r *volumeReader) bytes(at int64, n int) []byte {
	wanted := interval.At(at, min(int64(n), r.size-at))
	if !r.buffered.Covers(wanted) {
		r.fill(interval.At(at, min(max(int64(n), minReadBytes), r.size-at)))
	}
	return r.buffer[at-r.buffered.Start:][:wanted.Len()]
}

func (r *volumeReader) fill(part interval.Interval[int64]) {
	if int64(len(r.buffer)) < part.Len() {
		r.buffer = make([]byte, part.Len())
	}
	r.buffered = part
	if err := readPadded(r.data, r.buffer[:part.Len()], part.Start); err != nil {
		r.err = err
	}
}

// readPadded gives zeros for what lies past the end.
func readPadded(data io.ReaderAt, p []byte, offset int64) error {
	n, err := data.ReadAt(p, offset)
	clear(p[n:])
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *volumeReader) header(at int64) Header {
	var h Header
	copy(h[:], r.bytes(at, len(h)))
	return h
}

func (r *volumeReader) md5(part interval.Interval[int64]) Digest {
	h := md5.New()
	for at := part.Start; at < part.End; at += minReadBytes {
		n := min(minReadBytes, part.End-at)
		_, _ = h.Write(r.bytes(at, int(n))) // a hash never fails
	}
	return Digest(h.Sum(nil))
}

// nextHeader returns the first offset from one on that looks like a header, or else the volume's
// size. Any of three parts of 8 bytes is enough, so that rot in the others does not hide a packet.
func (r *volumeReader) nextHeader(at int64) int64 {
	magic := le.Uint64([]byte(Magic))
	kindPrefix := le.Uint64([]byte(KindPrefix))
	recoverySuffix := le.Uint64([]byte(RecoveryKind[len(KindPrefix):]))
	const kindSuffixAt = kindAt + len(KindPrefix)

	for at+HeaderSize <= r.size && r.err == nil {
		for b := r.bytes(at, searchBytes); len(b) >= HeaderSize; b = b[1:] {
			if le.Uint64(b) == magic ||
				le.Uint64(b[kindAt:]) == kindPrefix ||
				le.Uint64(b[kindSuffixAt:]) == recoverySuffix {
				return at
			}
			at++
		}
	}
	return r.size
}
