package par2

import (
	"bufio"
	"cmp"
	"fmt"
	"io"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/recovery"
)

// A volumeWriter writes some of a set's volumes from its files, for Protect or to mend them.
//
// The recovery packets come first, each at its own offset: see writeRecovery. Then finish fills in
// the packets between them. The caller gives the drafts their names, and must call abandon.
type volumeWriter struct {
	set     *format.Set
	members []member         // those that have slices are right
	slices  []folder.Section // of the members
	code    *recovery.Code
	drafts  []*draft
}

// A draft is a volume that is being written, under a temporary name. It is open only while it is
// being written to, since a set may have more volumes than can be open at once.
type draft struct {
	volume   *volume
	file     *replace.File
	recovery []format.RecoveryWriter // for each of the volume's exponents
}

// newVolumeWriter needs only the lengths of the describing packets to be right.
func newVolumeWriter(j *job, set *format.Set, members []member, volumes []*volume) (*volumeWriter, error) {
	recoverySlices := 0
	for _, v := range volumes {
		recoverySlices += len(v.exponents)
	}
	if recoverySlices > recovery.MaxSums {
		return nil, errTooManyPromised
	}
	w := &volumeWriter{set: set, members: members, slices: sectionsOf(set, members), code: j.newCode(set)}
	access := volumeAccess(members)
	for _, v := range volumes {
		if err := w.addDraft(v, access); err != nil {
			w.abandon()
			return nil, err
		}
	}
	return w, nil
}

func (w *volumeWriter) addDraft(v *volume, access replace.Access) error {
	file, err := replace.CreateIn(v.source.Folder.Root, v.source.Path, access)
	if err != nil {
		return err
	}
	d := &draft{volume: v, file: file, recovery: make([]format.RecoveryWriter, 0, len(v.exponents))}
	w.drafts = append(w.drafts, d)
	for offset, slot := range w.set.Layout(len(v.exponents)) {
		if slot.Recovery {
			exponent := v.exponents[len(d.recovery)]
			d.recovery = append(d.recovery, w.set.NewRecoveryWriter(exponent, offset))
		}
	}
	return file.Rest()
}

// abandon removes the drafts that have not been given their names.
func (w *volumeWriter) abandon() {
	for _, d := range w.drafts {
		d.file.Abandon()
	}
}

// newSums returns one for each recovery packet, of every draft in turn.
func (w *volumeWriter) newSums() *recovery.Sums {
	var exponents []uint32
	for _, d := range w.drafts {
		exponents = append(exponents, d.volume.exponents...)
	}
	return w.code.NewSums(exponents, w.set.SliceSize)
}

// writeRecovery reads the files, a range of every slice at a time, and writes the recovery packets.
func (w *volumeWriter) writeRecovery(sums *recovery.Sums) error {
	if sums.Count() == 0 {
		return nil // only the index is being mended
	}
	data := &memberData{slices: w.slices}
	defer data.reader.Close()
	for r := range sums.Ranges() {
		if err := sums.Encode(r, data); err != nil {
			return err
		}
		if data.reader.BadSectors() > 0 {
			return fmt.Errorf("one of the files is failing: %w", errBadSectors)
		}
		if err := w.writeRange(sums, r); err != nil {
			return err
		}
	}
	return nil
}

// writeRange writes the next range of every recovery slice.
func (w *volumeWriter) writeRange(sums *recovery.Sums, r recovery.Range) error {
	next := 0
	for _, d := range w.drafts {
		if len(d.recovery) == 0 {
			continue
		}
		for i := range d.recovery {
			if err := d.recovery[i].Append(d.file, sums.Bytes(next, r)); err != nil {
				return err
			}
			next++
		}
		if err := d.file.Rest(); err != nil {
			return err
		}
	}
	return nil
}

// finish writes the other packets. It fails if a file has changed meanwhile, since the recovery
// slices would then fit no version of it.
func (w *volumeWriter) finish() error {
	var reader folder.Reader
	for _, d := range w.drafts {
		writeErr := d.writeOtherPackets(w.set, &reader)
		reader.Close()
		closeErr := d.file.Rest()
		if err := cmp.Or(writeErr, closeErr); err != nil {
			return err
		}
	}
	for _, m := range w.members {
		if w.set.SlicesOf(m.description) == 0 {
			continue
		}
		if err := m.source.CheckUnchanged(); err != nil {
			return err
		}
	}
	return nil
}

// packetBufferSize gathers the small packets between two recovery packets into few writes. It is
// a judgement, and matters only to a set of many files.
const packetBufferSize = 64 << 10

// writeOtherPackets writes the describing packets, and after them the old volume's unknown ones.
func (d *draft) writeOtherPackets(set *format.Set, reader *folder.Reader) error {
	file := io.NewOffsetWriter(d.file, 0)
	out := bufio.NewWriterSize(file, packetBufferSize)
	write := func(b []byte) error {
		_, err := out.Write(b)
		return err
	}

	end := int64(0) // of the last packet that went to out
	for offset, slot := range set.Layout(len(d.recovery)) {
		if slot.Recovery {
			continue
		}
		if offset != end { // leap over the recovery packets
			if err := out.Flush(); err != nil {
				return err
			}
			_, _ = file.Seek(offset, io.SeekStart) // it fails only for a negative offset
		}
		if err := write(slot.Packet); err != nil {
			return err
		}
		end = offset + int64(len(slot.Packet))
	}
	for _, packet := range d.volume.unknownPackets {
		if err := reader.Each(d.volume.source.Section(packet.Start, packet.Len()), write); err != nil {
			return err
		}
	}
	return out.Flush()
}
