package scrub

// Where a journal goes if the user does not say.

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/rsmend/rsmend/internal/replace"
)

// newJournalName returns a name that sorts by time, and that no other task will choose.
func newJournalName() string {
	return time.Now().UTC().Format("20060102-150405-") + rand.Text()[:8] + ".undo"
}

// usualPlace returns the path for a journal in the user's state directory, which it makes if need be.
func usualPlace(name string) (string, error) {
	dir, err := stateDir()
	if err != nil {
		return "", err
	}
	dir = filepath.Join(dir, "rsmend")
	return filepath.Join(dir, name), replace.MakeDirs(dir, 0o700)
}

// temporaryPlace is for when the usual one cannot be used.
func temporaryPlace(name string) string { return filepath.Join(os.TempDir(), "rsmend-"+name) }

func stateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // %LocalAppData%
	case "darwin":
		return os.UserConfigDir() // Library/Application Support
	}
	home, err := os.UserHomeDir()
	if err == nil && !filepath.IsAbs(home) {
		err = errors.New("$HOME is not an absolute path")
	}
	return filepath.Join(home, ".local", "state"), err
}
