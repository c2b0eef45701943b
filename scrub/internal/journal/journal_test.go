package journal

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/zeebo/xxh3"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The repair that testdata/v1.undo and v2.undo record. Its paths are relative, to be of use anywhere.
var (
	before   = map[string]string{"rotten": "0123????89", "short": "abc", "sound": "unchanged!"}
	modified = time.Unix(1_000_000_000, 500_000_000)
	files    = []File{
		{Path: "rotten", Size: 10, Digest: xxh3.HashString("0123????89"), Modified: modified},
		{Path: "short", Size: 3, Digest: xxh3.HashString("abc"), Modified: modified},
		{Path: "missing", Size: Absent, Digest: xxh3.HashString("")},
		{Path: "sound", Size: 10, Digest: xxh3.HashString("unchanged!"), Modified: modified},
	}
	edits = []Edit{
		{Kind: Overwrite, File: 0, Offset: 4, Old: []byte("??"), New: []byte("45")},
		{Kind: Append, File: 1, Offset: 3, New: []byte("def")},
		{Kind: Append, File: 2, Offset: 0, New: []byte("ABCDEF")},
		{Kind: Overwrite, File: 0, Offset: 6, Old: []byte("??"), New: []byte("67")},
		{Kind: Append, File: 1, Offset: 6, New: []byte("ghij")},
		{Kind: Append, File: 2, Offset: 6, New: []byte("GHIJ")},
	}
)

// allWritten is how many bytes those edits write.
const allWritten = 21

func golden(t testing.TB) []byte { return goldenOf(t, version) }

func goldenOf(t testing.TB, version int) []byte {
	b, err := os.ReadFile(filepath.Join("testdata", fmt.Sprintf("v%d.undo", version)))
	check(t, err)
	return b
}

// lay writes the journal, and the files after so many bytes of the edits. A short
// append is whole or not at all, and a new file is named last.
func lay(t testing.TB, journal []byte, written int) {
	for _, f := range files {
		_ = os.Remove(f.Path)
	}
	state := maps.Clone(before)
	for _, e := range edits {
		if e.Kind == Append && written < len(e.New) {
			break
		}
		made := string(e.New[:min(written, len(e.New))])
		if made == "" {
			break
		}
		path := files[e.File].Path
		content := state[path]
		end := min(len(content), int(e.Offset)+len(made))
		state[path] = content[:e.Offset] + made + content[end:]
		written -= len(made)
	}
	if len(state["missing"]) < 10 {
		delete(state, "missing")
	}
	state["journal"] = string(journal)
	for name, content := range state {
		check(t, os.WriteFile(name, []byte(content), 0o666))
	}
}

func current() map[string]string {
	state := map[string]string{}
	for _, f := range files {
		if b, err := os.ReadFile(f.Path); err == nil {
			state[f.Path] = string(b)
		}
	}
	return state
}

func expectFiles(t *testing.T, when string, want map[string]string) {
	t.Helper()
	if got := current(); !maps.Equal(got, want) {
		t.Fatalf("%s: the files are %v, want %v", when, got, want)
	}
}

func expectUndone(t *testing.T, when string, o UndoOptions) {
	t.Helper()
	if _, err := Undo(t.Context(), "journal", o); err != nil {
		t.Fatalf("%s: got error %v, want none", when, err)
	}
	expectFiles(t, when, before)
}

// refusal returns the error of an Undo that must fail and change nothing.
func refusal(t *testing.T, when string) error {
	t.Helper()
	was := current()
	_, err := Undo(t.Context(), "journal", UndoOptions{})
	if err == nil {
		t.Fatalf("%s: got no error, want one", when)
	}
	expectFiles(t, when, was)
	return err
}

func TestTheLatestVersionIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	w, err := Create(path, Interval{Start: 0, End: 10}, files)
	check(t, err)
	check(t, w.Save(edits))
	w.Close()
	got, err := os.ReadFile(path)
	check(t, err)
	if want := golden(t); !bytes.Equal(got, want) {
		t.Errorf("the journal is\n%x, want\n%x", got, want)
	}
}

func TestEveryVersionIsUndone(t *testing.T) {
	for _, c := range []struct {
		version        int
		force, oldTime bool
	}{{version: 1}, {version: 2, oldTime: true}, {version: 2, force: true}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			journal := goldenOf(t, c.version)
			t.Chdir(t.TempDir())
			lay(t, journal, allWritten)
			expectUndone(t, "after the whole repair", UndoOptions{Force: c.force})
			for name, want := range map[string]bool{"rotten": c.oldTime, "short": c.oldTime, "sound": false} {
				info, err := os.Stat(name)
				check(t, err)
				if got := info.ModTime().Unix() == modified.Unix(); got != want {
					t.Errorf("%s has the time %v; want the old one: %v", name, info.ModTime(), want)
				}
			}
		})
	}
}

func recordSize(e Edit) int {
	if e.Kind == Overwrite {
		return headSize + 2*len(e.New) + checksumSize
	}
	return headSize + hashedSize + checksumSize
}

// A kill leaves any start of the journal, and any start of the edits that are whole in it.
func TestAKillAtAnyMoment(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	length := len(journal) // up to the end of the edits that were saved
	writable := allWritten // by those edits
	for saved := len(edits); saved >= 0; saved-- {
		for _, extra := range []int{0, 1, headSize, headSize + 3} {
			for written := range writable + 1 {
				lay(t, journal[:min(len(journal), length+extra)], written)
				when := fmt.Sprintf("%d edits and %d bytes saved, %d written", saved, extra, written)
				expectUndone(t, when, UndoOptions{})
				expectUndone(t, when+", and undone already", UndoOptions{})
			}
		}
		if saved > 0 {
			length -= recordSize(edits[saved-1])
			writable -= len(edits[saved-1].New)
		}
	}
	for cut := range length {
		lay(t, journal[:cut], 0)
		_ = refusal(t, fmt.Sprintf("%d bytes of the journal", cut))
	}
}

func TestChangesAreRefused(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	for path, contents := range map[string][]string{
		"rotten":  {"0123x56789", "x123456789", "0123456789+", "012345678"},
		"short":   {"abcdefghiX", "ab", "abcX"},
		"missing": {"new", "ABCDEF", "xBCDEFGHIJ", "ABCDEFGHIJ+"},
		"sound":   {"Unchanged!"},
	} {
		for _, content := range contents {
			lay(t, journal, allWritten)
			check(t, os.WriteFile(path, []byte(content), 0o666))
			when := fmt.Sprintf("with %q in %s", content, path)
			if err := refusal(t, when); !errors.Is(err, ErrChanged) {
				t.Errorf("%s: got error %v, want ErrChanged", when, err)
			}
			if _, err := Undo(t.Context(), "journal", UndoOptions{Force: true}); err != nil {
				t.Errorf("%s, by force: got error %v, want none", when, err)
			}
			if got := current()["rotten"][4:8]; got != "????" {
				t.Errorf("%s, by force: the overwritten bytes are %q, want the old ones", when, got)
			}
		}
	}
}

func TestADamagedJournalChangesNothing(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	for at := range journal {
		damaged := bytes.Clone(journal)
		damaged[at] ^= 0x40
		lay(t, damaged, allWritten)
		err := refusal(t, fmt.Sprintf("with byte %d damaged", at))
		if at == len(magic) && !strings.Contains(err.Error(), "version 66") {
			t.Errorf("with the version damaged: got error %v, want one that names version 66", err)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(goldenOf(f, 1))
	f.Add(goldenOf(f, 2))
	f.Fuzz(func(t *testing.T, journal []byte) {
		r, err := newReader(bytes.NewReader(journal))
		if err != nil {
			return
		}
		_ = r.edits(func(e savedEdit) error {
			if e.place.Start < 0 {
				t.Fatalf("accepted an edit at offset %d, want none before 0", e.place.Start)
			}
			if e.place.Len() > MaxEdit {
				t.Fatalf("accepted an edit of %d bytes, want at most %d", e.place.Len(), MaxEdit)
			}
			if e.file >= len(r.files) {
				t.Fatalf("accepted an edit of file %d, want one of the %d files", e.file, len(r.files))
			}
			return nil
		})
	})
}
