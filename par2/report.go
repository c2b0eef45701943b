package par2

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/internal/words"
)

// A Status is the state in which a file, or all of them, was left.
type Status string

// The command exits with 0, 0, 3, 1 and 2 for these.
const (
	Clean         Status = "clean"
	Repaired      Status = "repaired"
	Repairable    Status = "repairable" // damage was found, and not repaired
	Uncorrectable Status = "uncorrectable"
	Failed        Status = "failed" // it could not be read or written; this comes with an error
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
	Skipped []string `json:"skipped,omitempty"` // files that are not regular; or, but for Protect, volumes that may not be read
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

	kept     replace.Backup
	stranger bool  // what was kept had only the name of a volume
	err      error // if it Failed

	_ struct{} // so that fields can be added
}

func (f *File) fail(err error) {
	f.Status = Failed
	f.Reason = err.Error()
	f.err = err
}

// replaced takes the outcome of giving a repair its name.
func (f *File) replaced(kept replace.Backup, err error) {
	f.Status = Repaired
	f.Backup, f.kept = filepath.ToSlash(kept.Path), kept
	if err != nil {
		f.fail(err)
	}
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
			if f.stranger || f.kept.Path == "" {
				continue
			}
			if err := f.kept.Purge(); err != nil {
				return err
			}
			f.Backup, f.kept = "", replace.Backup{}
		}
	}
	return nil
}

func (s *set) newReport(path string) *Report {
	r := &Report{Status: Clean, Path: path, Files: len(s.files), Bytes: s.bytes(), SliceSize: s.sliceSize, Slices: len(s.slices), Damaged: []File{}, Skipped: s.unread}
	r.RecoverySlices, r.BadRecoverySlices = len(s.recovery), len(s.recovery)-len(s.soundRecovery())
	for _, v := range s.volumes {
		entry := File{Name: v.path, Status: Clean, Missing: v.damaged && v.info == nil, Unreadable: s.hasBadSectors(v.path), Slices: len(v.exponents)}
		if v.damaged {
			entry.Status = Repairable
		}
		r.Volumes = append(r.Volumes, entry)
	}
	return r
}

// conclude settles the status, and returns the first failure.
func (r *Report) conclude() (err error) {
	byName := func(a, b File) int { return strings.Compare(a.Name, b.Name) }
	slices.SortFunc(r.Damaged, byName)
	slices.SortFunc(r.Volumes, byName)
	worse := []Status{Clean, Repaired, Repairable, Uncorrectable, Failed}
	for _, f := range slices.Concat(r.Damaged, r.Volumes) {
		r.Status = worse[max(slices.Index(worse, r.Status), slices.Index(worse, f.Status))]
		if f.err != nil && err == nil {
			err = fmt.Errorf("%s: %w", filepath.Join(filepath.Dir(r.Path), f.Name), f.err)
		}
	}
	return err
}

// Lines returns the report for people: a line for each file or volume that was damaged, and a
// summary. Names in them may hold any bytes.
func (r *Report) Lines() (lines []string) {
	for _, f := range r.Damaged {
		state := fmt.Sprintf("%s of %s bad", words.Comma(f.BadSlices), words.Counted(f.Slices, "slice"))
		switch {
		case f.FoundIn != "":
			state = "missing, but found in " + f.FoundIn
		case f.Missing:
			state = "missing"
		case f.BadSlices == 0:
			state = "damaged"
		}
		lines = append(lines, f.line(state))
	}
	mended := 0
	for _, v := range r.Volumes {
		if v.Status != Clean {
			mended++
			lines = append(lines, v.line(map[bool]string{false: "this volume of the set is damaged", true: "this volume of the set is missing"}[v.Missing]))
		}
	}
	summary := fmt.Sprintf("%s: %s: %s, %s, %s", r.Path, r.Status.words(), words.Counted(r.Files, "file"),
		words.Counted(r.Slices, "slice"), words.Counted(r.RecoverySlices, "recovery slice"))
	if r.BadRecoverySlices > 0 {
		summary += fmt.Sprintf(" (%s damaged)", words.Comma(r.BadRecoverySlices))
	}
	switch {
	case r.Status == Uncorrectable && mended > 0:
		summary += "; volumes can be mended only when all the files are right"
	case r.Scattered && (r.Status == Repaired || r.Status == Repairable):
		summary += "; the damage is scattered past what other PAR2 programs repair"
	}
	if r.Cached {
		lines = append(lines, "cached: "+disk.CachedWarning)
	}
	return append(lines, summary)
}

func (s Status) words() string {
	return cmp.Or(map[Status]string{Clean: "intact", Uncorrectable: "beyond repair"}[s], string(s))
}

func (f *File) line(state string) string {
	if f.Status == Failed {
		return f.Name + ": " + f.Reason + f.keptAs()
	}
	if f.Unreadable {
		state += ", with sectors that the disk could not read"
	}
	line := fmt.Sprintf("%s: %s; %s", f.Name, state, f.Status.words())
	if f.Reason != "" {
		line += ": " + f.Reason
	}
	return line + f.keptAs()
}

func (f *File) keptAs() string {
	if f.Backup == "" {
		return ""
	}
	return "; what was there is kept as " + f.Backup
}
