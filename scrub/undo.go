package scrub

import (
	"context"

	"github.com/rsmend/rsmend/scrub/internal/journal"
)

// A Journal says where [Files] saves the bytes that it overwrites. The zero value is a new file
// in the user's state directory, or failing that in the temporary one, with a warning in the
// report. Unless it is Off, nothing is overwritten that could not be saved.
type Journal struct {
	Path string // instead: a file that does not exist yet
	Off  bool   // keep none

	_ struct{} // so that fields can be added
}

// ErrChanged reports that [Undo] did nothing, because a file of the stripe is neither
// as the repair found it nor as it left it.
var ErrChanged = journal.ErrChanged

// Undone says what [Undo] did to one file.
type Undone struct {
	Path       string `json:"path"`
	Restored   int64  `json:"restored_bytes"`
	Unreadable int64  `json:"unreadable_bytes"` // these stay repaired: the old ones, or the whole file, could not be read
	Shortened  bool   `json:"shortened"`
	Removed    bool   `json:"removed"`

	_ struct{} // so that fields can be added
}

// Undo puts the files of a stripe back as they were before the repair whose journal is
// at path, even if that repair, or an earlier Undo, was killed. That includes their times of
// modification. With force it does so although they have changed since, and leaves the times new.
// A journal names the files to write, so trust it as you would a script.
func Undo(ctx context.Context, path string, force bool) ([]Undone, error) {
	files, err := journal.Undo(ctx, path, journal.UndoOptions{Force: force})
	var undone []Undone
	for _, f := range files {
		undone = append(undone, Undone{
			Path:       f.Path,
			Restored:   f.Restored,
			Unreadable: f.Unreadable,
			Shortened:  f.Shortened,
			Removed:    f.Removed,
		})
	}
	return undone, err
}
