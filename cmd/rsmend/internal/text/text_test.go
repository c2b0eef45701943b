package text_test

import (
	"bufio"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/text"
)

func TestEncodings(t *testing.T) {
	for input, encoding := range map[string]string{
		"7 9":                     "",
		"\ufeff7 9":               "",
		"\xff\xfe7\x00 \x009\x00": "UTF-16",
		"\xfe\xff\x007\x00 \x009": "UTF-16",
	} {
		if got := text.ToUTF8(input); got != "7 9" {
			t.Errorf("ToUTF8(%q) = %q, want %q", input, got, "7 9")
		}
		if got := text.OtherEncoding(input); got != encoding {
			t.Errorf("OtherEncoding(%q) = %q, want %q", input, got, encoding)
		}
	}
}

func TestScanLines(t *testing.T) {
	scanner := bufio.NewScanner(strings.NewReader("unix\nwindows\r\nmac\r\rlast\r"))
	scanner.Split(text.ScanLines)
	var got []string
	for scanner.Scan() {
		got = append(got, scanner.Text())
	}
	want := []string{"unix", "windows", "mac", "", "last"}
	if !slices.Equal(got, want) {
		t.Errorf("the lines are %q, want %q", got, want)
	}
}
