package search

import (
	"cmp"
	"crypto/md5"
	"hash/crc32"
	"slices"

	"github.com/rsmend/rsmend/internal/parallel"
	"github.com/rsmend/rsmend/par2/internal/checksum"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
)

// A checker reads files at their own offsets. It sets Target.Intact and Slice.inPlace, in one of two ways.
//
// By slices: a long file is intact if every slice has its MD5. Those can be found together, which
// is quicker than the one MD5 of the file.
//
// Whole: the file's MD5 decides, and the CRCs of its slices say where any damage is. That is for
// short files, for those that have lost their checksums, and for all in a Thorough pass.
type checker struct {
	sliceSize int64
	effort    Effort
	meter     *progress.Meter
	workers   int
}

// overlap returns how many bytes both the file and its source have.
func (f *Target) overlap() int64 { return min(f.Description.Size, f.Source.Size) }

func (c *checker) check(files []*Target) error {
	total := int64(0)
	for _, f := range files {
		total += f.overlap()
	}
	c.meter.Start("verify", total)

	var whole, bySlices []*Target
	for _, f := range files {
		if f.Intact {
			continue
		}
		f.dropUnreadableSource()
		if !f.Source.Exists() {
			continue
		}
		if c.canGoBySlices(f) {
			bySlices = append(bySlices, f)
		} else {
			whole = append(whole, f)
		}
	}
	wholeErr := parallel.ForWorkers(len(whole), min(c.workers, maxReaders), func() parallel.Worker {
		return &wholeWorker{checker: c, files: whole}
	})
	slicesErr := c.checkBySlices(bySlices)
	return cmp.Or(wholeErr, slicesErr)
}

// dropUnreadableSource gives a file that cannot be opened that Fault, and no source to read.
func (f *Target) dropUnreadableSource() {
	if !f.Source.Exists() {
		return
	}
	if err := f.Source.CheckReadable(); err != nil {
		dir := f.Source.Folder
		f.Fault = dir.RecordFault(f.Source.Path, err)
		f.Source = dir.Absent(f.Source.Path)
	}
}

func (c *checker) canGoBySlices(f *Target) bool {
	return c.effort == Quick && f.Description.HasChecksums() && checksum.WorthAHasher(f.overlap(), c.sliceSize)
}

// checkBySlices takes each file of the right size for intact, until some slice shows otherwise.
func (c *checker) checkBySlices(files []*Target) error {
	var present []*Slice
	for _, f := range files {
		f.Intact = f.Source.Size == f.Description.Size
		for i := range f.Slices {
			if s := &f.Slices[i]; s.home().Inside() {
				present = append(present, s)
			}
		}
	}
	if len(present) == 0 {
		return nil
	}
	hasher := checksum.Hasher{
		SliceSize: c.sliceSize,
		Slices:    make([]folder.Section, len(present)),
		Meter:     c.meter,
		Serial:    c.workers == 1,
		OnRead: func(i int, _ []byte, badSectors bool) error {
			if badSectors {
				present[i].Target.Intact = false
			}
			return nil
		},
		OnChecksum: func(i int, sum format.Checksum) { present[i].inPlace = sum == present[i].Checksum() },
	}
	for i, s := range present {
		hasher.Slices[i] = s.home()
	}
	err := hasher.Run()
	for _, s := range present {
		if !s.inPlace {
			s.Target.Intact = false
		}
	}
	return err
}

// A wholeWorker is one goroutine that checks files whole.
type wholeWorker struct {
	checker *checker
	files   []*Target
	reader  folder.Reader
}

func (w *wholeWorker) Do(i int) error { return w.checker.checkWhole(w.files[i], &w.reader) }
func (w *wholeWorker) Release()       { w.reader.Close() }

func (c *checker) checkWhole(f *Target, reader *folder.Reader) error {
	// While this holds, the MD5 is worth finding. A Thorough pass does not let a CRC rule it out.
	mayBeIntact := f.Source.Size == f.Description.Size
	sum := md5.New()
	crcs := crcChecker{sliceSize: c.sliceSize}
	if f.Description.HasChecksums() {
		crcs.slices = f.Slices
	}
	badBefore := reader.BadSectors()
	err := reader.Each(f.Source.Section(0, f.overlap()), func(b []byte) error {
		if mayBeIntact {
			_, _ = sum.Write(b) // a hash never fails
		}
		crcs.add(b)
		if crcs.failed && c.effort == Quick {
			mayBeIntact = false
		}
		return c.meter.Add(int64(len(b)))
	})
	if err != nil {
		return err
	}
	if reader.BadSectors() > badBefore {
		mayBeIntact = false
	}
	f.Intact = mayBeIntact && format.Digest(sum.Sum(nil)) == f.Description.Sum
	if f.Intact {
		return nil
	}
	if !mayBeIntact && c.effort == Quick {
		return nil // the damage has shown itself, so the CRCs are believed
	}

	if err := c.confirmByMD5(f, reader); err != nil {
		return err
	}
	if mayBeIntact {
		f.blameLastSlice()
	}
	return nil
}

// confirmByMD5 checks the slices that had their CRCs. It passes over a short one, whose padding
// may be far too long to hash.
func (c *checker) confirmByMD5(f *Target, reader *folder.Reader) error {
	for i := range f.Slices {
		s := &f.Slices[i]
		if !s.inPlace || s.Length < c.sliceSize {
			continue
		}
		sum, err := reader.MD5(s.home())
		if err != nil {
			return err
		}
		s.inPlace = sum == s.Checksum().MD5
	}
	return nil
}

// blameLastSlice is for a file with the right size and the wrong MD5. If no slice has been found
// wrong, it must be the last, which confirmByMD5 may have passed over.
func (f *Target) blameLastSlice() {
	anyWrong := slices.ContainsFunc(f.Slices, func(s Slice) bool { return !s.inPlace })
	if !anyWrong && len(f.Slices) > 0 {
		f.Slices[len(f.Slices)-1].inPlace = false
	}
}

// A crcChecker takes the bytes of a file in order, and sets inPlace for each slice that they complete.
type crcChecker struct {
	sliceSize int64
	slices    []Slice // those that are not complete
	done      int64   // bytes of slices[0]
	crc       uint32  // of those bytes
	failed    bool    // some slice was wrong
}

func (c *crcChecker) add(b []byte) {
	for len(b) > 0 && len(c.slices) > 0 {
		s := &c.slices[0]
		n := min(int64(len(b)), s.Length-c.done)
		c.crc = crc32.Update(c.crc, crc32.IEEETable, b[:n])
		c.done += n
		b = b[n:]
		if c.done < s.Length {
			return
		}
		s.inPlace = checksum.PaddedCRC(c.crc, c.sliceSize-s.Length) == s.Checksum().CRC
		if !s.inPlace {
			c.failed = true
		}
		c.slices = c.slices[1:]
		c.done = 0
		c.crc = 0
	}
}
