package mistake

// Each mistake is a type that holds the facts. It unwraps to its sentence, which is an option.Error so
// that a command can put its flags in it, and that in turn wraps Err.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/option"
	"github.com/rsmend/rsmend/shard"
)

// Err is what every mistake matches. It is scrub.ErrMistake.
var Err = option.Errorf("nothing was written, and %s overrides this check", option.Force)

// A CountsError says that the counts of data and parity shards were exchanged.
type CountsError struct {
	Data, Parity int // that fit
}

func (e *CountsError) Error() string { return e.Unwrap().Error() }

func (e *CountsError) Unwrap() error {
	return option.Errorf("the shards fit %s %d %s %d, not the reverse; %w",
		option.Data, e.Data, option.Parity, e.Parity, Err)
}

// A SettingsError says that the shards fit another matrix, or the order of the numbers in their names, or
// only both together.
type SettingsError struct {
	Given, Fits shard.Matrix // the same if only the order is wrong

	// The file named Misplaced belongs before the one named Before. Both are empty if only the matrix is wrong.
	Misplaced, Before string
}

func (e *SettingsError) Error() string { return e.Unwrap().Error() }

func (e *SettingsError) Unwrap() error {
	matrix := option.Errorf("the shards fit %s %v, not %v", option.Matrix, e.Fits, e.Given)
	order := fmt.Sprintf("the files are out of order: %s belongs before %s, so list them by number", e.Misplaced, e.Before)
	switch {
	case e.Misplaced == "":
		return option.Errorf("%v; %w", matrix, Err)
	case e.Fits == e.Given:
		return option.Errorf("%s; %w", order, Err)
	}
	return option.Errorf("%v, and %s; %w", matrix, order, Err)
}

// A SwapError says that two files are in each other's places.
type SwapError struct {
	First, Second string // their names, in the order given
}

func (e *SwapError) Error() string { return e.Unwrap().Error() }

func (e *SwapError) Unwrap() error {
	return option.Errorf("the files are out of order: they fit better with %s and %s swapped; %w", e.First, e.Second, Err)
}

// An UnrelatedError says that a file has both the wrong size and mostly wrong bytes. Damage seldom does
// both, and a slip in a file name does. It takes a whole survey to see that, so package scrub finds this one.
type UnrelatedError struct {
	Name string
}

func (e *UnrelatedError) Error() string { return e.Unwrap().Error() }

func (e *UnrelatedError) Unwrap() error {
	return option.Errorf("%s does not look like a shard of this stripe: its size and most of its bytes are wrong; %w",
		e.Name, Err)
}
