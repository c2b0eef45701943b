package stream

import (
	"errors"
	"fmt"
	"io"

	"github.com/rsmend/rsmend"
)

var (
	// ErrFormat means that no header could be found: the input is some other
	// kind of file, or is destroyed.
	ErrFormat = errors.New("stream: not an rsmend stream")

	// ErrVersion means that the input is in a later version of the format.
	ErrVersion = errors.New("stream: written in a newer format")
)

// A Cause is a kind of damage beyond repair.
type Cause int

const (
	// Corrupt is a block with more damage than its parity can repair.
	Corrupt Cause = iota
	// Missing is one or more blocks that were dropped, moved or destroyed.
	Missing
	// Truncated is a stream that has lost its end or its first bytes. How much
	// data went with them cannot be known.
	Truncated
	// Repeated is a block whose turn has passed: a duplicate, or one that was
	// moved.
	Repeated
	// Foreign is a block of another stream.
	Foreign
	// Unrecognized is input before or after a stream that is not a stream. It
	// may have been one.
	Unrecognized
	// Overlapping is a stream of which a quarter or more comes twice. Its data has
	// been delivered once. But the input may as well be two identical streams, with
	// a deletion across their join.
	Overlapping
)

var causes = [...]struct{ name, meaning string }{
	Corrupt:      {"corrupt", "damaged beyond repair"},
	Missing:      {"missing", "blocks are missing or out of order"},
	Truncated:    {"truncated", "the input is truncated"},
	Repeated:     {"repeated", "a block is repeated or out of order"},
	Foreign:      {"foreign", "a block belongs to another stream"},
	Unrecognized: {"unrecognized", "some input is not part of any stream"},
	Overlapping: {"overlapping", "much of a stream comes twice, so either a copy was resumed, " +
		"or two identical streams have lost their join and one is missing"},
}

func (c Cause) known() bool { return 0 <= c && int(c) < len(causes) }

// String returns the constant's name in lower case.
func (c Cause) String() string {
	if !c.known() {
		return fmt.Sprintf("Cause(%d)", int(c))
	}
	return causes[c].name
}

// A DamageError describes damage beyond repair. For [errors.Is] it matches
// [rsmend.ErrUncorrectable], and also [io.ErrUnexpectedEOF] if its Cause is
// [Truncated].
type DamageError struct {
	Cause Cause

	// Offset and Length give the data that is lost, counted in the Reader's
	// output. Length is 0 if no loss can be measured; salvage then adds no zeros.
	Offset, Length int64

	// InputOffset and InputLength give the part of the Reader's input in which
	// the damage lies. InputLength is 0 if the damage is an absence.
	InputOffset, InputLength int64
}

// Error describes the damage. Its ranges include their last byte.
func (e *DamageError) Error() string {
	meaning := e.Cause.String()
	if e.Cause.known() {
		meaning = causes[e.Cause].meaning
	}
	return fmt.Sprintf("stream: %s: %s (%s)", meaning,
		describeRange("data", e.Offset, e.Length), describeRange("input", e.InputOffset, e.InputLength))
}

func describeRange(what string, offset, length int64) string {
	if length == 0 {
		return fmt.Sprintf("at %s byte %d", what, offset)
	}
	return fmt.Sprintf("%s bytes %d to %d", what, offset, offset+length-1)
}

// Is serves [errors.Is].
func (e *DamageError) Is(target error) bool {
	if target == io.ErrUnexpectedEOF {
		return e.Cause == Truncated
	}
	return target == rsmend.ErrUncorrectable
}

// isEOF reports a plain end of input. An error that wraps io.EOF is a failure.
func isEOF(err error) bool { return err == io.EOF } //nolint:errorlint
