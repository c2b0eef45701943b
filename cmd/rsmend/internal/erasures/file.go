package erasures

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/text"
	"github.com/rsmend/rsmend/internal/interval"
)

// These are bounds, which keep the command within its 64 MiB. Each comes to 16 MiB.
const (
	maxEntries  = 1 << 20
	maxLineSize = 16 << 20
)

// offsetBits leaves room to add to an offset.
const offsetBits = 62

// ReadFile reads offsets such as 7, and ranges such as 45-53, which include their last byte. They
// may come in any order, and # starts a comment.
func ReadFile(path string) (Queue, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read

	lines := bufio.NewScanner(f)
	lines.Buffer(nil, maxLineSize)
	lines.Split(text.ScanLines)
	var queue Queue
	for number := 1; lines.Scan(); number++ {
		line := lines.Text()
		if number == 1 {
			if encoding := text.OtherEncoding(line); encoding != "" {
				return nil, fmt.Errorf("%s is in %s; save it as UTF-8 or ASCII", path, encoding)
			}
		}
		queue, err = appendLine(queue, line)
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, number, err)
		}
		if len(queue) > maxEntries {
			return nil, fmt.Errorf("%s has more than %d entries; use ranges, or divide the input", path, maxEntries)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	slices.SortFunc(queue, func(a, b interval.Interval[int64]) int { return cmp.Compare(a.Start, b.Start) })
	return queue, nil
}

// appendLine stops as soon as the queue has more than maxEntries.
func appendLine(queue Queue, line string) (Queue, error) {
	entries, _, _ := strings.Cut(text.TrimMark(line), "#")
	if err := refuseAmbiguity(entries); err != nil {
		return nil, err
	}
	for entry := range strings.FieldsFuncSeq(entries, text.IsSeparator) {
		erased, ok := parseEntry(entry)
		if !ok {
			return nil, fmt.Errorf("%.40q is not an offset such as 45, or a range such as 45-53", entry)
		}
		queue = append(queue, erased)
		if len(queue) > maxEntries {
			break
		}
	}
	return queue, nil
}

func parseEntry(entry string) (erased interval.Interval[int64], ok bool) {
	firstText, lastText, isRange := strings.Cut(entry, "-")
	if !isRange {
		lastText = firstText
	}
	first, err := strconv.ParseInt(firstText, 10, offsetBits)
	if err != nil {
		return erased, false
	}
	last, err := strconv.ParseInt(lastText, 10, offsetBits)
	if err != nil {
		return erased, false
	}
	return interval.Of(first, last+1), first <= last
}

// A comma or an unbreakable space separates entries, but it may also separate thousands. So 12,245
// is two offsets, or one.
const (
	thousandsMarks = ",\u00a0\u2009\u202f"
	groupedNumber  = `(\d+|[1-9]\d{0,2}([` + thousandsMarks + `]\d{3})+)`
)

var groupedEntry = regexp.MustCompile(`^` + groupedNumber + `(-` + groupedNumber + `)?$`)

func refuseAmbiguity(entries string) error {
	// Brackets stay in their fields, since within them commas surely make a list.
	endsField := func(r rune) bool { return strings.ContainsRune(" \t;\"", r) }
	for field := range strings.FieldsFuncSeq(entries, endsField) {
		field = strings.Trim(field, ",")
		if isAmbiguous(field) {
			const advice = "write one offset with no separator, or several with spaces between them"
			return fmt.Errorf("%.40q is ambiguous: %s", field, advice)
		}
	}
	return nil
}

// isAmbiguous reports whether a field reads both as several entries and as one.
func isAmbiguous(field string) bool {
	if !strings.ContainsAny(field, thousandsMarks) || !groupedEntry.MatchString(field) {
		return false
	}
	isMark := func(r rune) bool { return strings.ContainsRune(thousandsMarks, r) }
	withoutMarks := strings.Join(strings.FieldsFunc(field, isMark), "")
	_, ok := parseEntry(withoutMarks)
	return ok
}
