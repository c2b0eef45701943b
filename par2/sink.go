package par2

import (
	"crypto/md5"

	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
	"github.com/rsmend/rsmend/par2/internal/progress"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// A sink makes repaired files from the errors of their bad slices: outputs on the disk for Repair,
// and a rehearsal for Verify. The errors come a range of columns at a time, across all the files,
// so a sink must keep them until a file can be put together.
type sink interface {
	// put takes the errors of a bad slice from an offset on. Those of each slice come in order,
	// and bytes that are passed over have none.
	put(s *search.Slice, offset int64, errors []byte) error

	// complete follows the last put, and reports whether a file has come out right.
	complete(f *search.Target) (right bool, err error)

	// stage names the work of complete, for Options.Progress.
	stage() string

	// commit takes a file that has come out right, and says in its entry what became of it.
	commit(f *search.Target, entry *File)

	// close discards all that has not been committed.
	close()
}

// An assembly is where a sink has the errors of one file, and where the result is to go.
type assembly interface {
	// correct adds the errors to some bytes of a bad slice, which start at an offset within it.
	correct(s *search.Slice, b []byte, offset int64) error

	// write takes the next bytes of the repaired file.
	write(b []byte, offset int64) error
}

// assemble puts a file together from its slices, as they were found or guessed, and reports
// whether it has its MD5. Every byte that Repair writes to a protected file passes through here.
func assemble(f *search.Target, to assembly, reader *folder.Reader, meter *progress.Meter) (right bool, err error) {
	sum := md5.New()
	for i := range f.Slices {
		s := &f.Slices[i]
		done := int64(0)
		err := reader.Each(s.Best(), func(b []byte) error {
			if !s.Found() {
				if err := to.correct(s, b, done); err != nil {
					return err
				}
			}
			if err := to.write(b, s.Offset+done); err != nil {
				return err
			}
			_, _ = sum.Write(b) // a hash never fails
			done += int64(len(b))
			return meter.Add(int64(len(b)))
		})
		if err != nil {
			return false, err
		}
	}
	return format.Digest(sum.Sum(nil)) == f.Description.Sum, nil
}
