// Package jsontext reads and writes JSON whose strings are file names.
//
// A name is any bytes, and encoding/json turns those that are not UTF-8 into U+FFFD, so that
// different names come out alike. Here such a byte is written as a lone surrogate, from \udc80 to
// \udcff, which no text has. That is the convention of Python's os.fsdecode.
//
// encoding/json still does the work. On the way through it, each such byte is disguised as a NUL
// and two hexadecimal digits, and so is NUL itself.
package jsontext

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Marshal returns value on one line. It escapes whatever a terminal would act on.
func Marshal[T any](value T) ([]byte, error) {
	mapStrings(reflect.ValueOf(&value).Elem(), disguise)
	text, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	text = disguisedEscape.ReplaceAllFunc(text, revealEscape)
	return escapeControls(text), nil
}

// Unmarshal reads one value, and refuses a field that it does not know, which may be a setting that
// was misspelt. It takes a byte that is not UTF-8 both as Marshal writes it and as it is.
func Unmarshal[T any](text []byte) (value T, err error) {
	text = []byte(disguiseAs(string(text), `\udc`))
	text = anyEscape.ReplaceAllFunc(text, disguiseEscape)
	d := json.NewDecoder(bytes.NewReader(text))
	d.DisallowUnknownFields()
	if err := d.Decode(&value); err != nil {
		return value, err
	}
	if len(bytes.TrimSpace(text[d.InputOffset():])) > 0 {
		return value, errors.New("more follows the value")
	}
	mapStrings(reflect.ValueOf(&value).Elem(), reveal)
	return value, nil
}

// disguiseEscape rewrites the escape of a NUL or a lone byte so that it decodes to its disguise.
func disguiseEscape(escape []byte) []byte {
	if string(escape) == `\u0000` {
		return []byte(`\u000000`)
	}
	if loneByte.Match(escape) {
		return append([]byte(`\u0000`), escape[len(`\udc`):]...)
	}
	return escape
}

// revealEscape is the reverse: it rewrites an encoded disguise as the escape of its byte.
func revealEscape(escape []byte) []byte {
	digits, ok := bytes.CutPrefix(escape, []byte(`\u0000`))
	switch {
	case !ok:
		return escape
	case string(digits) == "00":
		return []byte(`\u0000`)
	}
	return append([]byte(`\udc`), digits...)
}

// These match escaped backslashes and pairs of surrogates too, so as to pass over them whole.
var (
	disguisedEscape = regexp.MustCompile(`\\\\|\\u0000..`)
	anyEscape       = regexp.MustCompile(`\\\\|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....`)
	loneByte        = regexp.MustCompile(`^\\u[dD][cC][89a-fA-F][[:xdigit:]]$`)
	disguisedByte   = regexp.MustCompile("\x00..")
)

func disguise(s string) string {
	return disguiseAs(strings.ReplaceAll(s, "\x00", "\x0000"), "\x00")
}

// disguiseAs replaces each byte that is not UTF-8 by a prefix and its two digits.
func disguiseAs(s, prefix string) string {
	if utf8.ValidString(s) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&b, "%s%02x", prefix, s[0])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

func reveal(s string) string {
	return disguisedByte.ReplaceAllStringFunc(s, func(disguised string) string {
		b, _ := strconv.ParseUint(disguised[1:], 16, 8) // Unmarshal wrote the digits
		return string([]byte{byte(b)})
	})
}

// escapeControls takes the control characters above ASCII's, which encoding/json leaves alone.
func escapeControls(text []byte) (escaped []byte) {
	for _, r := range string(text) {
		if strconv.IsGraphic(r) {
			escaped = utf8.AppendRune(escaped, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped
}

// mapStrings changes the strings in the exported parts of v. It copies whatever v points to
// first, so the caller's own value stays as it was.
func mapStrings(v reflect.Value, change func(string) string) {
	if v.Kind() == reflect.Struct {
		for _, field := range v.Fields() {
			mapStrings(field, change)
		}
	}
	if !v.CanSet() || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(change(v.String()))
	case reflect.Pointer:
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		mapStrings(own.Elem(), change)
		v.Set(own)
	case reflect.Slice:
		own := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(own, v)
		for i := range own.Len() {
			mapStrings(own.Index(i), change)
		}
		v.Set(own)
	case reflect.Interface:
		own := reflect.New(v.Elem().Type()).Elem()
		own.Set(v.Elem())
		mapStrings(own, change)
		v.Set(own)
	}
}
