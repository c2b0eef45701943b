package erasures_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/erasures"
	"github.com/rsmend/rsmend/internal/interval"
)

func read(t *testing.T, contents string) (erasures.Queue, error) {
	path := filepath.Join(t.TempDir(), "erasures")
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return erasures.ReadFile(path)
}

func TestFilesOfErasures(t *testing.T) {
	for contents, want := range map[string]string{
		"# suspects\r7\r45-53\r":       "[{7 8} {45 54}]",
		"\ufeff# suspects\r\n7\r\n9\n": "[{7 8} {9 10}]",
		"1,2,300 4000,500 12, 245":     "[{1 2} {2 3} {12 13} {245 246} {300 301} {500 501} {4000 4001}]",
		"[12,245]":                     "[{12 13} {245 246}]",
		"100-103,300-303":              "[{100 104} {300 304}]",
	} {
		queue, err := read(t, contents)
		if err != nil {
			t.Errorf("%q gives the error %v, want %s", contents, err, want)
		} else if fmt.Sprint(queue) != want {
			t.Errorf("%q gives %v, want %s", contents, queue, want)
		}
	}
}

func TestFilesThatAreRefused(t *testing.T) {
	for contents, want := range map[string]string{
		"7\r\r\nx":                      `line 3: "x" is not an offset`,
		"12,245":                        `"12,245" is ambiguous`,
		"7 900-1,048,576":               `"900-1,048,576" is ambiguous`,
		"12\u202f245":                   "is ambiguous",
		"\xff\xfe7\x00\r\x00\n\x00":     "is in UTF-16",
		"\x007\x00\n":                   "is in UTF-16",
		"#\x00 \x00a\x00":               "is in UTF-16",
		"\xff\xfe\x00\x007\x00\x00\x00": "is in UTF-32",
	} {
		queue, err := read(t, contents)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v and the error %v, want an error with %q", contents, queue, err, want)
		}
	}
}

func TestTake(t *testing.T) {
	queue := erasures.Queue{{Start: 1, End: 4}, {Start: 2, End: 3}, {Start: 8, End: 12}, {Start: 9, End: 10}}
	for i, want := range [][]int{{1, 2, 3, 8, 9}, {0, 1}, nil} {
		chunk := interval.At(10*int64(i), 10)
		got := queue.Take(nil, chunk)
		if !slices.Equal(got, want) {
			t.Errorf("the chunk %v has the erasures %v, want %v", chunk, got, want)
		}
	}
	if len(queue) > 0 {
		t.Errorf("%v is left, want nothing", queue)
	}
}
