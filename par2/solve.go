package par2

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/recovery"
	"github.com/rsmend/rsmend/par2/internal/search"
)

// A solver chooses how to find the errors of the bad slices, and passes those to a sink. It rebuilds
// them whole if there are enough sound recovery slices, and otherwise decodes their columns.
type solver struct {
	job    *job
	set    *storedSet
	slices []search.Slice // all the set's
	sink   sink
}

// A solution says how solving went. It proves nothing: only a file's MD5 can.
type solution struct {
	badSlices  int
	scattered  bool   // columns were decoded, for want of enough sound recovery slices
	impossible bool   // no error has been found, and every bad slice is still bad
	reason     string // to report for a file that does not come out right
}

func (s *solver) solve() (solution, error) {
	bad := s.badSlices()
	result := solution{
		badSlices: len(bad),
		reason:    "the repair does not have the file's MD5, so the set contradicts itself",
	}
	canBeRepaired := func(i int) bool { return s.slices[i].Target.Fault == nil }
	if !slices.ContainsFunc(bad, canBeRepaired) {
		return result, nil
	}
	s.job.meter.Start("decode", s.set.description.Bytes())
	code := s.job.newCode(s.set.description)
	found := &evidence{slices: s.slices, recovery: s.set.recovery}
	defer found.reader.Close()

	sound := s.set.recovery.soundExponents()
	if erasures := code.Eliminate(bad, sound); erasures != nil {
		s.dropGuesses(bad)
		return result, erasures.Rebuild(found, s.deliver)
	}

	result.reason = shortfall(len(bad), len(s.set.recovery))
	available := s.available()
	if recovery.CanEraseAll(len(bad), available) {
		s.dropGuesses(bad)
	}
	columns := code.NewColumns(bad, available, found)
	if columns == nil {
		result.impossible = true
		return result, s.job.meter.Err() // in case that is why the elimination gave up
	}
	result.scattered = len(bad) > len(sound)
	// Even if every column decodes, a wrong MD5 would show that some had too many.
	result.reason += "; some columns have too many errors"
	return result, columns.Decode(s.deliver)
}

// badSlices returns the numbers of those that were not found.
func (s *solver) badSlices() []int {
	var bad []int
	for i := range s.slices {
		if !s.slices[i].Found() {
			bad = append(bad, i)
		}
	}
	return bad
}

// dropGuesses is for slices that will be rebuilt whole, so that nothing need be read for them.
func (s *solver) dropGuesses(bad []int) {
	for _, i := range bad {
		s.slices[i].DropGuess()
	}
}

// available returns all the recovery slices, the rotten ones too.
func (s *solver) available() []recovery.RecoverySlice {
	list := make([]recovery.RecoverySlice, len(s.set.recovery))
	for j, r := range s.set.recovery {
		list[j] = recovery.RecoverySlice{Exponent: r.packet.Exponent, Sound: r.packet.Sound}
	}
	return list
}

// deliver passes on the errors of slice i, but for those in its padding or in a file with a fault.
func (s *solver) deliver(i int, offset int64, errors []byte) error {
	slice := &s.slices[i]
	if slice.Target.Fault != nil || offset >= slice.Length {
		return nil
	}
	unpadded := min(int64(len(errors)), slice.Length-offset)
	return s.sink.put(slice, offset, errors[:unpadded])
}

func shortfall(bad, available int) string {
	verb := "are"
	if bad == 1 {
		verb = "is"
	}
	return fmt.Sprintf("%s %s bad, and the set has %s",
		words.Counted(bad, "slice"), verb, words.Counted(available, "recovery slice"))
}

// evidence is the [recovery.Evidence] of a search: each slice as it was found or guessed. The errors
// are relative to those bytes, and the sink adds them to the same, so no guess may change once a
// slice has been read.
type evidence struct {
	slices   []search.Slice
	recovery recoveryList
	reader   folder.Reader
}

func (e *evidence) Length(i int) int64 { return e.slices[i].Length }
func (e *evidence) Absent(i int) bool  { return e.slices[i].Best().Source == nil }

func (e *evidence) Read(i int, p []byte, offset int64) error {
	at := e.slices[i].Best()
	return e.reader.Read(at.Source, p, at.Offset+offset)
}

func (e *evidence) ReadRecovery(exponent uint32, p []byte, offset int64) error {
	r := e.recovery.find(exponent)
	return e.reader.Read(r.source, p, r.packet.SliceAt+offset)
}
