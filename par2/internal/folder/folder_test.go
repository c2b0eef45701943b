package folder

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newSource returns the one file of a new folder.
func newSource(t *testing.T, text string) *Source {
	root, err := os.OpenRoot(t.TempDir())
	check(t, err)
	t.Cleanup(func() { check(t, root.Close()) })
	check(t, root.WriteFile("a", []byte(text), 0o666))
	source, err := (&Folder{Root: root}).Stat("a")
	check(t, err)
	return &source
}

func TestWhatIsNotThereIsZeros(t *testing.T) {
	var r Reader
	source := newSource(t, "text")
	defer r.Close()
	for want, section := range map[string]Section{
		"ex":         source.Section(1, 2),
		"xt\x00\x00": source.Section(2, 4),
		"\x00":       {Length: 1},
	} {
		got := ""
		check(t, r.Each(section, func(b []byte) error {
			got += string(b)
			return nil
		}))
		if got != want {
			t.Errorf("%d bytes from %d are %q, want %q", section.Length, section.Offset, got, want)
		}
	}
}

func TestAChangeIsNoticed(t *testing.T) {
	source := newSource(t, "text")
	check(t, source.CheckUnchanged())
	check(t, source.Folder.Root.WriteFile("a", []byte("longer"), 0o666))
	if source.CheckUnchanged() == nil {
		t.Error("CheckUnchanged gave nil for a file that has grown, want an error")
	}
}

func TestOnlyAFailureMakesAFileUnavailable(t *testing.T) {
	dir := newSource(t, "").Folder
	_, err := dir.Stat(".")
	if fault := dir.RecordFault(".", err); !errors.Is(fault, ErrNotRegular) {
		t.Errorf("a directory has the fault %v, want ErrNotRegular", fault)
	}
	if err := dir.Unavailable(); err != nil {
		t.Errorf("after a directory, Unavailable gave %v, want nil", err)
	}
	denied := &fs.PathError{Op: "open", Path: "a", Err: syscall.EACCES}
	if fault := dir.RecordFault("a", denied); !IsFailure(fault) {
		t.Errorf("a closed file has the fault %v, want a Failure", fault)
	}
	if err := dir.Unavailable(); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("after a closed file, Unavailable gave %v, want fs.ErrPermission", err)
	}
}
