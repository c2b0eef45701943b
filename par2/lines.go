package par2

// A report in words.

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
)

// Lines returns the report for people: a line for each file or volume that was damaged, and a
// summary. Names in them may hold any bytes.
func (r *Report) Lines() (lines []string) {
	for _, f := range r.Damaged {
		lines = append(lines, f.line(f.fileDamage()))
	}
	damagedVolumes := 0
	for _, v := range r.Volumes {
		if v.Status != Clean {
			damagedVolumes++
			lines = append(lines, v.line(v.volumeDamage()))
		}
	}
	if r.Cached {
		lines = append(lines, "cached: "+disk.CachedWarning)
	}
	return append(lines, r.summary(damagedVolumes))
}

func (r *Report) summary(damagedVolumes int) string {
	summary := fmt.Sprintf("%s: %s: %s, %s, %s", r.Path, r.Status.words(), words.Counted(r.Files, "file"),
		words.Counted(r.Slices, "slice"), words.Counted(r.RecoverySlices, "recovery slice"))
	if r.BadRecoverySlices > 0 {
		summary += fmt.Sprintf(" (%s damaged)", words.Comma(r.BadRecoverySlices))
	}
	switch {
	case r.Status == Uncorrectable && damagedVolumes > 0:
		summary += "; volumes can be mended only when all the files are right"
	case r.Scattered && (r.Status == Repaired || r.Status == Repairable):
		summary += "; the damage is scattered past what other PAR2 programs repair"
	}
	return summary
}

func (s Status) words() string {
	switch s {
	case Clean:
		return "intact"
	case Uncorrectable:
		return "beyond repair"
	}
	return string(s)
}

func (f *File) fileDamage() string {
	switch {
	case f.FoundIn != "":
		return "missing, but found in " + f.FoundIn
	case f.Missing:
		return "missing"
	case f.BadSlices == 0:
		return "damaged"
	}
	return fmt.Sprintf("%s of %s bad", words.Comma(f.BadSlices), words.Counted(f.Slices, "slice"))
}

func (f *File) volumeDamage() string {
	if f.Missing {
		return "this volume of the set is missing"
	}
	return "this volume of the set is damaged"
}

func (f *File) line(damage string) string {
	if f.Status == Failed {
		return f.Name + ": " + f.Reason + f.keptAs()
	}
	if f.Unreadable {
		damage += ", with sectors that the disk could not read"
	}
	line := fmt.Sprintf("%s: %s; %s", f.Name, damage, f.Status.words())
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
