package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rsmend/rsmend/internal/jsontext"
)

// printable escapes whatever a terminal would act on instead of showing. File
// names can hold anything.
func printable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if strconv.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(s[:size])
		} else {
			b.WriteString(strings.Trim(strconv.Quote(s[:size]), `"`))
		}
		s = s[size:]
	}
	return b.String()
}

// printLines writes each line in printable form.
func printLines(w io.Writer, lines ...string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(w, printable(line)); err != nil {
			return err
		}
	}
	return nil
}

// printJSON writes report on one line.
func printJSON[Report any](w io.Writer, report Report) error {
	text, err := jsontext.Marshal(report)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n", text)
	return err
}

// decodeMarked removes a byte-order mark, and turns the UTF-16 that it may
// announce into UTF-8. Windows editors and PowerShell write both.
func decodeMarked(text string) string {
	var order binary.ByteOrder
	switch {
	case len(text)%2 == 0 && strings.HasPrefix(text, "\xff\xfe"):
		order = binary.LittleEndian
	case len(text)%2 == 0 && strings.HasPrefix(text, "\xfe\xff"):
		order = binary.BigEndian
	default:
		return strings.TrimPrefix(text, "\ufeff")
	}
	var units []uint16
	for pair := range slices.Chunk([]byte(text[2:]), 2) {
		units = append(units, order.Uint16(pair))
	}
	return string(utf16.Decode(units))
}

// wideEncoding takes the start of a file that should be ASCII, and names its encoding if that is
// UTF-16 or UTF-32. Those show by their mark, or else by their zeros.
func wideEncoding(start string) string {
	switch {
	case utf32Start.MatchString(start), strings.HasPrefix(start, "\xff\xfe\x00\x00"), strings.HasPrefix(start, "\x00\x00\xfe\xff"):
		return "UTF-32"
	case utf16Start.MatchString(start), strings.HasPrefix(start, "\xff\xfe"), strings.HasPrefix(start, "\xfe\xff"):
		return "UTF-16"
	}
	return ""
}

var (
	utf16Start = regexp.MustCompile(`^(\x00[ -~]|[ -~]\x00)`)
	utf32Start = regexp.MustCompile(`^(\x00{3}[ -~]|[ -~]\x00{3})`)
)

// scanAnyLines is bufio.ScanLines, but a lone CR ends a line too.
func scanAnyLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}
