package shardfile

import (
	"os"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// rebuild writes some text to the missing file "b", tells the Writer to expect other text or the same, and syncs.
func rebuild(t *testing.T, written, expected string) error {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a", []byte("data"), 0o600))
	files, err := Open([]string{"a", "b"}, Options{})
	check(t, err)
	defer files.Close()

	w := files.Shards()[1].Writer.(*Writer)
	check(t, w.Open())
	_, err = w.WriteAt([]byte(written), 0)
	check(t, err)
	check(t, w.Expect([]byte(expected), 0))
	return w.Sync()
}

func TestAMissingFileIsRebuilt(t *testing.T) {
	check(t, rebuild(t, "data", "data"))
	got, err := os.ReadFile("b")
	check(t, err)
	if string(got) != "data" {
		t.Errorf("the file holds %q, want %q", got, "data")
	}
}

func TestAFileThatReadsBackWrongGetsNoName(t *testing.T) {
	const want = "b: the repair reads back wrong within bytes 0-3"
	err := rebuild(t, "dat?", "data")
	if err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got error %v, want one that starts with %q", err, want)
	}
	if _, err := os.Stat("b"); err == nil {
		t.Error("the file exists, want it still missing")
	}
}
