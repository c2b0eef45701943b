package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFilesOfErasures(t *testing.T) {
	for text, want := range map[string]string{
		"# suspects\r7\r45-53\r":        "[{7 7} {45 53}]",
		"\ufeff# suspects\r\n7\r\n9\n":  "[{7 7} {9 9}]",
		"1,2,300 4000,500 12, 245":      "[{1 1} {2 2} {12 12} {245 245} {300 300} {500 500} {4000 4000}]",
		"[12,245]":                      "[{12 12} {245 245}]",
		"7\r\r\nx":                      `line 3: "x" is not an offset`,
		"12,245":                        `"12,245" is ambiguous`,
		"7 900-1,048,576":               `"900-1,048,576" is ambiguous`,
		"100-103,300-303":               "[{100 103} {300 303}]",
		"12\u202f245":                   "is ambiguous",
		"\xff\xfe7\x00\r\x00\n\x00":     "is in UTF-16",
		"\x007\x00\n":                   "is in UTF-16",
		"#\x00 \x00a\x00":               "is in UTF-16",
		"\xff\xfe\x00\x007\x00\x00\x00": "is in UTF-32",
	} {
		path := filepath.Join(t.TempDir(), "erasures")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		list, err := readErasures(path)
		if got := fmt.Sprint(list, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
