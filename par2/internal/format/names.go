package format

// The names of volumes.

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/rsmend/rsmend/internal/interval"
)

// Suffix ends the name of every volume, in either case.
const Suffix = ".par2"

// Exponents are a run of them.
type Exponents = interval.Interval[int64]

// A Name is that of a volume, with what it says.
type Name struct {
	Text     string    // such as "photos.vol07+08.par2"
	Base     string    // "photos", which the other volumes share
	Promised Exponents // 7 to 14; zero if the name promises none
}

var namePattern = regexp.MustCompile(`(?is)^(.*?)(?:\.vol(\d{1,5})([-+])(\d{1,5}))?\.par2$`)

// ParseName reports whether text is the name of a volume. If not, its Base is all of it.
func ParseName(text string) (Name, bool) {
	match := namePattern.FindStringSubmatch(text)
	if match == nil {
		return Name{Text: text, Base: text}, false
	}
	name := Name{Text: text, Base: match[1]}
	if sign := match[3]; sign != "+" {
		return name, true
	}
	first, _ := strconv.ParseInt(match[2], 10, 64) // they are a few digits
	count, _ := strconv.ParseInt(match[4], 10, 64)
	promised := interval.At(first, count).Intersect(Exponents{End: MaxRecovery})
	if !promised.Empty() {
		name.Promised = promised
	}
	return name, true
}

// IndexName returns the name of a set's index.
func IndexName(base string) string { return base + Suffix }

// StartsVolume reports whether an exponent is the first of a volume, where their sizes double:
// whether it is 0, 1, 3, 7 and so on.
func StartsVolume(exponent int64) bool { return exponent&(exponent+1) == 0 }

// NameVolumes divides some exponents into volumes whose sizes double. The first exponent must
// start a volume. As in par2cmdline, the numbers are padded to one width for the whole set, which
// has total recovery slices. For all of 10:
//
//	base.vol00+1.par2  base.vol01+2.par2  base.vol03+4.par2  base.vol07+3.par2
func NameVolumes(base string, exponents Exponents, total int64) []Name {
	largest := int64(0)
	for _, run := range doublingRuns(Exponents{End: total}) {
		largest = max(largest, run.Len())
	}
	var names []Name
	for _, run := range doublingRuns(exponents) {
		text := fmt.Sprintf("%s.vol%0*d+%0*d%s", base, digits(total), run.Start, digits(largest), run.Len(), Suffix)
		names = append(names, Name{Text: text, Base: base, Promised: run})
	}
	return names
}

func doublingRuns(exponents Exponents) []Exponents {
	var runs []Exponents
	for first := exponents.Start; first < exponents.End; first = 2*first + 1 {
		runs = append(runs, interval.At(first, first+1).Intersect(exponents))
	}
	return runs
}

func digits(n int64) int { return len(strconv.FormatInt(n, 10)) }
