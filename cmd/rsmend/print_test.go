package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rsmend/rsmend/internal/option"
)

func TestNamesStayText(t *testing.T) {
	const name = "é \"a\\b\"\x1b[2J\n\x7f\u009b\u202e"
	const want = `é "a\b"\x1b[2J\n\x7f\u009b\u202e\xff`
	if got := printable(name + "\xff"); got != want {
		t.Errorf("printable = %s, want %s", got, want)
	}

	var out bytes.Buffer
	if err := printJSON(&out, name); err != nil {
		t.Fatal(err)
	}
	var back string
	if err := json.Unmarshal(out.Bytes(), &back); err != nil {
		t.Fatalf("JSON %q does not read back: %v", &out, err)
	}
	if back != name {
		t.Errorf("JSON %q reads back as %q, want %q", &out, back, name)
	}
	if strings.ContainsAny(out.String(), "\x1b\x7f\u009b\u202e") {
		t.Errorf("JSON %q holds a control character, want none", &out)
	}
}

func TestErrorsNameFlags(t *testing.T) {
	const want = "--force overrides this"
	cause := option.Errorf("%s overrides this", option.Force)
	for way, err := range map[string]error{
		"bare":       cause,
		"wrapped":    fmt.Errorf("file: %w; advice", cause),
		"joined":     errors.Join(errStopped, cause),
		"unprefixed": fmt.Errorf("file: %w", unprefixedError{cause}),
		"as text":    errors.New("file: " + withoutPackage(cause)),
	} {
		var got strings.Builder
		reportError(&got, err)
		if !strings.Contains(got.String(), want) {
			t.Errorf("%s: got %q, want %q in it", way, got.String(), want)
		}
	}
}

func TestProgressLine(t *testing.T) {
	const want = "[#####               ] encode  25% 1.0 GiB of 4.0 GiB, 512 MiB/s, 6s left"
	if got := progressLine("encode", 1<<30, 4<<30, 2*time.Second, 79); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for width := range 79 {
		for _, total := range []int64{unknownSize, 4 << 30} {
			if got := progressLine("encode", 1<<30, total, time.Second, width); len(got) > width {
				t.Errorf("%q takes %d columns, want at most %d", got, len(got), width)
			}
		}
	}
}
