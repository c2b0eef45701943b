// Package text reads lists of numbers as people type and paste them: with any separators and
// brackets, and from editors that have their own encodings and ends of lines.
package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

// The byte-order mark, in each encoding. Windows editors and PowerShell start a file with one.
const (
	markUTF8    = "\ufeff"
	markUTF16LE = "\xff\xfe"
	markUTF16BE = "\xfe\xff"
	markUTF32LE = "\xff\xfe\x00\x00"
	markUTF32BE = "\x00\x00\xfe\xff"
)

// IsSeparator reports whether r stands between the items of a list, or around it.
func IsSeparator(r rune) bool { return strings.ContainsRune(`,;[](){}"`, r) || unicode.IsSpace(r) }

// TrimMark removes a byte-order mark from the start of some UTF-8.
func TrimMark(s string) string { return strings.TrimPrefix(s, markUTF8) }

// ToUTF8 removes a byte-order mark, and converts the UTF-16 that it may announce.
func ToUTF8(s string) string {
	even := len(s)%2 == 0
	switch {
	case even && strings.HasPrefix(s, markUTF16LE):
		return fromUTF16(s[len(markUTF16LE):], binary.LittleEndian)
	case even && strings.HasPrefix(s, markUTF16BE):
		return fromUTF16(s[len(markUTF16BE):], binary.BigEndian)
	}
	return TrimMark(s)
}

func fromUTF16(s string, order binary.ByteOrder) string {
	var units []uint16
	for pair := range slices.Chunk([]byte(s), 2) {
		units = append(units, order.Uint16(pair))
	}
	return string(utf16.Decode(units))
}

// Without a mark, an encoding shows by the zeros beside its first ASCII character.
var (
	unmarkedUTF16 = regexp.MustCompile(`^(\x00[ -~]|[ -~]\x00)`)
	unmarkedUTF32 = regexp.MustCompile(`^(\x00{3}[ -~]|[ -~]\x00{3})`)
)

// OtherEncoding takes the start of a file that should be ASCII. It returns "UTF-16" or "UTF-32" if
// it is in one of those, and otherwise "".
func OtherEncoding(start string) string {
	has := func(mark string) bool { return strings.HasPrefix(start, mark) }
	// UTF-32 comes first, because its little-endian form starts as UTF-16 does.
	switch {
	case has(markUTF32LE), has(markUTF32BE), unmarkedUTF32.MatchString(start):
		return "UTF-32"
	case has(markUTF16LE), has(markUTF16BE), unmarkedUTF16.MatchString(start):
		return "UTF-16"
	}
	return ""
}

// ScanLines is bufio.ScanLines, but a lone CR ends a line too.
func ScanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end >= 0 && startsWithLoneCR(data[end:]) {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// startsWithLoneCR is false for a CR at the very end, since an LF may yet come.
func startsWithLoneCR(data []byte) bool {
	return len(data) >= 2 && data[0] == '\r' && data[1] != '\n'
}
