package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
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

// printJSON writes report on one line. It also escapes the control characters
// above ASCII's, which encoding/json leaves alone.
func printJSON(w io.Writer, report any) error {
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	var b strings.Builder
	for _, r := range string(text) {
		if strconv.IsGraphic(r) {
			b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&b, `\u%04x`, unit)
		}
	}
	_, err = fmt.Fprintln(w, b.String())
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
