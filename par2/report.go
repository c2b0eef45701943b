package par2

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/internal/status"
)

// A Status is the state in which a file, or all of them, was left.
type Status string

// The statuses, from best to worst. The command exits with 0, 0, 3, 1 and 2 for these.
const (
	Clean         Status = Status(status.Clean)         // "clean"
	Repaired      Status = Status(status.Repaired)      // "repaired"
	Repairable    Status = Status(status.Repairable)    // "repairable": damage was found, and not repaired
	Uncorrectable Status = Status(status.Uncorrectable) // "uncorrectable"
	Failed        Status = Status(status.Failed)        // "failed": not read or not written; with an error
)

// A Report describes a set and its files. As JSON it is what the command prints.
type Report struct {
	Status Status `json:"status"` // the worst of any file or volume
	Path   string `json:"path"`

	Files             int   `json:"files"`
	Bytes             int64 `json:"bytes"`
	SliceSize         int64 `json:"slice_size"`
	Slices            int   `json:"slices"`
	BadSlices         int   `json:"bad_slices"`
	RecoverySlices    int   `json:"recovery_slices"` // that were found
	BadRecoverySlices int   `json:"bad_recovery_slices"`
	Scattered         bool  `json:"scattered"` // the damage was past what whole slices can repair

	Damaged []File   `json:"damaged"` // the files that were not intact
	Volumes []File   `json:"volumes"`
	Skipped []string `json:"skipped,omitempty"` // by Protect, special files; otherwise, volumes that may not be read
	Kept    []string `json:"kept,omitempty"`    // by Protect: the new names of other files that had those of volumes
	Cached  bool     `json:"cached,omitempty"`  // despite Options.Direct, some reads may have come from the page cache

	_ struct{} // so that fields can be added
}

// A File is a protected file or a volume. Names have slashes, and start from the set's directory.
type File struct {
	Name       string `json:"name"`
	Status     Status `json:"status"`
	Missing    bool   `json:"missing,omitempty"`
	Unreadable bool   `json:"unreadable,omitempty"` // the disk could not read some of its sectors
	Slices     int    `json:"slices"`
	BadSlices  int    `json:"bad_slices,omitempty"`
	FoundIn    string `json:"found_in,omitempty"` // the file that has the start of a missing one; it is left there
	Backup     string `json:"backup,omitempty"`   // where the file was kept as it was
	Reason     string `json:"reason,omitempty"`   // for people: why it is not repaired

	kept      replace.Backup
	onlyNamed bool  // what was kept had the name of a volume, and did not begin as one
	err       error // if it Failed

	_ struct{} // so that fields can be added
}

func (f *File) fail(err error) {
	f.Status = Failed
	f.Reason = err.Error()
	f.err = err
}

func (f *File) giveUp(reason string) {
	f.Status = Uncorrectable
	f.Reason = reason
}

// replaced takes the outcome of giving a repair its name.
func (f *File) replaced(kept replace.Backup, err error) {
	f.Status = Repaired
	f.setBackup(kept)
	if err != nil {
		f.fail(err)
	}
}

func (f *File) setBackup(kept replace.Backup) {
	f.Backup = filepath.ToSlash(kept.Path)
	f.kept = kept
}

// Purge removes what [Repair] kept, and clears those Backup fields. It does nothing unless the
// Status is Repaired, since a backup may hold what is left of a file that is still wrong. It also
// leaves a file that was taken for a volume by its name alone.
func (r *Report) Purge() error {
	if r.Status != Repaired {
		return nil
	}
	for _, list := range [...][]File{r.Damaged, r.Volumes} {
		for i := range list {
			f := &list[i]
			if f.onlyNamed || f.kept.Path == "" {
				continue
			}
			if err := f.kept.Purge(); err != nil {
				return err
			}
			f.setBackup(replace.Backup{})
		}
	}
	return nil
}

// newReport says what the volumes show. Its Volumes are in the order of the set's, until conclude.
func newReport(path string, set *storedSet) *Report {
	r := &Report{
		Status:            Clean,
		Path:              path,
		Files:             len(set.description.Files),
		Bytes:             set.description.Bytes(),
		SliceSize:         set.description.SliceSize,
		Slices:            int(set.description.Slices()),
		RecoverySlices:    len(set.recovery),
		BadRecoverySlices: len(set.recovery) - len(set.recovery.soundExponents()),
		Damaged:           []File{}, // which JSON gives as [], not null
		Skipped:           set.skipped,
	}
	for _, v := range set.volumes {
		entry := File{Name: v.source.Path, Status: Clean, Slices: len(v.exponents)}
		entry.Unreadable = v.source.Folder.HasBadSectors(v.source.Path)
		if v.damaged {
			entry.Status = Repairable
			entry.Missing = !v.source.Exists()
		}
		r.Volumes = append(r.Volumes, entry)
	}
	return r
}

// conclude sorts the entries and settles the status. It returns the first failure.
func (r *Report) conclude() error {
	byName := func(a, b File) int { return strings.Compare(a.Name, b.Name) }
	slices.SortFunc(r.Damaged, byName)
	slices.SortFunc(r.Volumes, byName)
	var failure error
	for _, f := range slices.Concat(r.Damaged, r.Volumes) {
		r.Status = status.Worse(r.Status, f.Status)
		if f.err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", filepath.Join(filepath.Dir(r.Path), f.Name), f.err)
		}
	}
	return failure
}
