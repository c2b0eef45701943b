package main

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxErased bounds the entries of a file of erasures, and so the command's memory.
const maxErased = 1 << 20

// An erasureList is ranges of the input, in the order of their starts. They may overlap.
type erasureList []erasedRange

type erasedRange struct{ first, last int64 }

// readErasures reads offsets and ranges such as 45-53.
func readErasures(path string) (list erasureList, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read
	text := bufio.NewScanner(f)
	text.Buffer(nil, 16<<20)
	text.Split(scanAnyLines)
	for line := 1; text.Scan(); line++ {
		if encoding := wideEncoding(text.Text()); line == 1 && encoding != "" {
			return nil, fmt.Errorf("%s is in %s; save it as UTF-8 or ASCII", path, encoding)
		}
		entries, _, _ := strings.Cut(strings.TrimPrefix(text.Text(), "\ufeff"), "#")
		if list, err = appendErasures(list, entries); err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, line, err)
		}
		if len(list) > maxErased {
			return nil, fmt.Errorf("%s has more than %d entries; use ranges, or divide the input", path, maxErased)
		}
	}
	if err := text.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	slices.SortFunc(list, func(a, b erasedRange) int { return cmp.Compare(a.first, b.first) })
	return list, nil
}

// In a number, a comma or an unbreakable space may separate thousands.
const (
	thousandsMarks = ",\u00a0\u2009\u202f"
	groupedNumber  = `(\d+|[1-9]\d{0,2}([` + thousandsMarks + `]\d{3})+)`
)

var groupedEntry = regexp.MustCompile(`^` + groupedNumber + `(-` + groupedNumber + `)?$`)

// ambiguous reports whether a word reads both as several entries and as one.
func ambiguous(word string) bool {
	if !strings.ContainsAny(word, thousandsMarks) || !groupedEntry.MatchString(word) {
		return false
	}
	parts := strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune(thousandsMarks, r) })
	_, ok := parseEntry(strings.Join(parts, ""))
	return ok
}

func appendErasures(list erasureList, entries string) (erasureList, error) {
	// Brackets stay in their words, since within them commas surely make a list.
	for word := range strings.FieldsFuncSeq(entries, func(r rune) bool { return strings.ContainsRune(" \t;\"", r) }) {
		if word := strings.Trim(word, ","); ambiguous(word) {
			return nil, fmt.Errorf("%.40q is ambiguous: write one offset with no separator, or several with spaces between them", word)
		}
	}
	for entry := range strings.FieldsFuncSeq(entries, isSeparator) {
		r, ok := parseEntry(entry)
		if !ok {
			return nil, fmt.Errorf("%.40q is not an offset such as 45, or a range such as 45-53", entry)
		}
		list = append(list, r)
		if len(list) > maxErased {
			break
		}
	}
	return list, nil
}

func parseEntry(entry string) (erasedRange, bool) {
	from, to, isRange := strings.Cut(entry, "-")
	if !isRange {
		to = from
	}
	first, err1 := strconv.ParseInt(from, 10, 62)
	last, err2 := strconv.ParseInt(to, 10, 62)
	return erasedRange{first, last}, err1 == nil && err2 == nil && first <= last
}

// take appends the erasures among some bytes, counted from their start, and drops them from the list.
func (l *erasureList) take(dst []int, start int64, length int) []int {
	end, done := start+int64(length), start
	for ; len(*l) > 0 && (*l)[0].first < end; *l = (*l)[1:] {
		r := (*l)[0]
		for done = max(done, r.first); done < min(r.last+1, end); done++ {
			dst = append(dst, int(done-start))
		}
		if r.last >= end {
			break
		}
	}
	return dst
}
