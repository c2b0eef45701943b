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
		{"rotten", 10, xxh3.HashString("0123????89"), modified}, {"short", 3, xxh3.HashString("abc"), modified},
		{"missing", Absent, xxh3.HashString(""), time.Time{}}, {"sound", 10, xxh3.HashString("unchanged!"), modified},
	}
	edits = []Edit{
		{Overwrite, 0, 4, []byte("??"), []byte("45")}, {Append, 1, 3, nil, []byte("def")}, {Append, 2, 0, nil, []byte("ABCDEF")},
		{Overwrite, 0, 6, []byte("??"), []byte("67")}, {Append, 1, 6, nil, []byte("ghij")}, {Append, 2, 6, nil, []byte("GHIJ")},
	}
)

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
		for i := 0; i < len(e.New) && written > 0; i, written = i+1, written-1 {
			s, at := state[files[e.File].Path], int(e.Offset)+i
			state[files[e.File].Path] = s[:at] + string(e.New[i]) + s[min(len(s), at+1):]
		}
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

func TestTheLatestVersionIsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	w, err := Create(path, 0, 10, files)
	check(t, err)
	check(t, w.Save(edits))
	w.Close()
	got, err := os.ReadFile(path)
	if check(t, err); !bytes.Equal(got, golden(t)) {
		t.Errorf("the journal is %x", got)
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
			lay(t, journal, 21)
			if _, err := Undo(t.Context(), "journal", c.force); err != nil || !maps.Equal(current(), before) {
				t.Fatalf("got %v and error %v, want %v", current(), err, before)
			}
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

// A kill leaves any start of the journal, and any start of the edits that are whole in it.
func TestAKillAtAnyMoment(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	length, written := len(journal), 21
	for k := len(edits); k >= 0; k-- {
		for _, torn := range []int{0, 1, headSize, headSize + 3} {
			for n := range written + 1 {
				lay(t, journal[:min(len(journal), length+torn)], n)
				for range 2 {
					if _, err := Undo(t.Context(), "journal", false); err != nil || !maps.Equal(current(), before) {
						t.Fatalf("%d edits and %d bytes saved, %d written: %v, %v", k, torn, n, err, current())
					}
				}
			}
		}
		if k > 0 {
			e := edits[k-1]
			length, written = length-headSize-4-map[Kind]int{Overwrite: 2 * len(e.New), Append: 12}[e.Kind], written-len(e.New)
		}
	}
	for ; length > 0; length-- {
		lay(t, journal[:length-1], 0)
		if _, err := Undo(t.Context(), "journal", false); err == nil || !maps.Equal(current(), before) {
			t.Fatalf("%d bytes of the journal: %v, %v", length-1, err, current())
		}
	}
}

func TestChangesAreRefused(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	for _, change := range [][2]string{
		{"rotten", "0123x56789"}, {"rotten", "x123456789"}, {"rotten", "0123456789+"}, {"rotten", "012345678"},
		{"short", "abcdefghiX"}, {"short", "ab"}, {"short", "abcX"}, {"missing", "new"}, {"missing", "ABCDEF"}, {"missing", "xBCDEFGHIJ"}, {"missing", "ABCDEFGHIJ+"}, {"sound", "Unchanged!"},
	} {
		lay(t, journal, 21)
		check(t, os.WriteFile(change[0], []byte(change[1]), 0o666))
		was := current()
		if _, err := Undo(t.Context(), "journal", false); !errors.Is(err, ErrChanged) || !maps.Equal(current(), was) {
			t.Errorf("%v: %v, %v", change, err, current())
		}
		if _, err := Undo(t.Context(), "journal", true); err != nil || current()["rotten"][4:8] != "????" {
			t.Errorf("%v, by force: %v, %v", change, err, current())
		}
	}
}

func TestADamagedJournalChangesNothing(t *testing.T) {
	journal := golden(t)
	t.Chdir(t.TempDir())
	for at := range journal {
		damaged := bytes.Clone(journal)
		damaged[at] ^= 0x40
		lay(t, damaged, 21)
		was := current()
		_, err := Undo(t.Context(), "journal", false)
		if err == nil || !maps.Equal(current(), was) || at == len(magic) && !strings.Contains(err.Error(), "version 66") {
			t.Fatalf("byte %d: %v, %v", at, err, current())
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
		_ = r.edits(func(e *record) error {
			if e.offset < 0 || e.length > MaxEdit || int(e.file) >= len(r.files) {
				t.Fatalf("accepted %+v", e)
			}
			return nil
		})
	})
}
