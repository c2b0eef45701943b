package stored

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
)

// ErrNoAnswer is the Obstacle of a shard whose device has gone.
var ErrNoAnswer = errors.New("its disk does not answer; put another in its place")

// A Shard is one stored shard, and what reading it has shown.
//
// It lacks the bytes past its end, and those that cannot be read. They come as zeros, and are
// erasures to the codec. A bad sector can take a disk many seconds, so none is tried twice.
type Shard struct {
	Name   string
	Reader io.ReaderAt // nil if it is missing, or cannot be opened
	Writer io.WriterAt // nil if it cannot be repaired
	Size   int64       // as it was found; a repair does not update it
	IsDisk bool        // so it cannot grow

	AccessErr error // why it cannot be opened, or why it stopped answering; it is then read no more
	Obstacle  error // why it cannot be repaired where it is

	padded     bool
	unreadable []Interval // all the runs that have been met: ascending and disjoint, but they may touch
}

// Unopened reports whether there was nothing to read from the start: the shard is missing, or cannot be opened.
func (s *Shard) Unopened() bool { return s.Reader == nil }

// Padded reports whether the shard stands for zeros past its end, and so does not lack those bytes.
func (s *Shard) Padded() bool { return s.padded }

// Lacks reports whether the shard has nothing to offer at an offset, as far as is known.
func (s *Shard) Lacks(offset int64) bool { return s.lacksSome(interval.At(offset, 1)) }

func (s *Shard) lacksSome(r Interval) bool {
	endsEarly := s.Size < r.End && !s.padded
	return endsEarly || len(s.Unreadable(r)) > 0
}

// Unreadable returns the known runs of unreadable bytes that meet r, which may reach beyond it.
// The slice is valid until the next read.
func (s *Shard) Unreadable(r Interval) []Interval {
	first := sort.Search(len(s.unreadable), func(i int) bool { return s.unreadable[i].End > r.Start })
	end := first
	for end < len(s.unreadable) && s.unreadable[end].Start < r.End {
		end++
	}
	return s.unreadable[first:end]
}

// noteUnreadable takes n bytes that were not known to be unreadable.
func (s *Shard) noteUnreadable(offset int64, n int) {
	run := interval.At(offset, int64(n))
	next := sort.Search(len(s.unreadable), func(i int) bool { return s.unreadable[i].Start >= run.Start })
	if next > 0 && s.unreadable[next-1].End == run.Start {
		s.unreadable[next-1].End = run.End
		return
	}
	s.unreadable = slices.Insert(s.unreadable, next, run)
}

// read fills b from an offset, with zeros for what is unreadable or past the end.
func (s *Shard) read(b []byte, offset int64) error {
	held := interval.At(offset, min(int64(len(b)), max(0, s.Size-offset)))
	clear(b[held.Len():])

	at := held.Start
	known := slices.Clone(s.Unreadable(held)) // reading adds to the list
	for _, bad := range known {
		bad = bad.Intersect(held)
		if err := s.readUntried(b[at-offset:bad.Start-offset], at); err != nil {
			return err
		}
		clear(b[bad.Start-offset : bad.End-offset])
		at = bad.End
	}
	if err := s.readUntried(b[at-offset:held.Len()], at); err != nil {
		return err
	}
	if len(s.unreadable) > maxBadRuns {
		return fmt.Errorf("%s is unreadable in more than %d places; take it for missing, or scrub a shorter range",
			s.Name, maxBadRuns)
	}
	return nil
}

// readUntried reads bytes that the shard should have, and of which none is known to be unreadable.
func (s *Shard) readUntried(b []byte, offset int64) error {
	if len(b) == 0 {
		return nil
	}
	if s.AccessErr != nil {
		s.giveUp(b, offset)
		return nil
	}
	done, err := disk.ReadAt(s.Reader, b, offset, s.noteUnreadable)
	switch {
	case errors.Is(err, io.EOF):
		return ErrChangedDuringScrub
	case disk.Gone(err):
		s.AccessErr = err
		s.Obstacle = ErrNoAnswer // it may come back with its old bytes, which no journal would have
		s.giveUp(b[done:], offset+int64(done))
		return nil
	}
	return err
}

// giveUp takes some bytes of an inaccessible shard for unreadable.
func (s *Shard) giveUp(b []byte, offset int64) {
	clear(b)
	s.noteUnreadable(offset, len(b))
}
