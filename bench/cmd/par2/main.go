// Par2 sets the rsmend command beside par2cmdline at equal overhead. It protects
// one file with each, damages what they store in the same ways, and prints a
// table of what was repaired and how long it took. From the bench directory:
//
//	go run ./cmd/par2
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

const (
	kib      = 1 << 10
	mib      = 1 << 20
	dataSize = 32 * mib
)

// A damage harms stored bytes. Par2's files are laid end to end for it, the data
// file first, and a change of length falls on that file.
type damage struct {
	name  string
	apply func(stored []byte, rng *rand.Rand) []byte
}

var damages = []damage{
	{"None", func(b []byte, _ *rand.Rand) []byte { return b }},
	{"0.001% of bytes, at random", noise(0.00001)},
	{"0.01% of bytes, at random", noise(0.0001)},
	{"1% of bytes, at random", noise(0.01)},
	{"3% of bytes, at random", noise(0.03)},
	{"A burst of 64 KiB in every MiB", bursts(64*kib, mib)},
	{"A burst of 4 KiB in every 64 KiB", bursts(4*kib, 64*kib)},
	{"One burst of 256 KiB", bursts(256*kib, dataSize)},
	{"One burst of 1 MiB", bursts(mib, dataSize)},
	{"One burst of 4 MiB", bursts(4*mib, dataSize)},
	{"1,000 bytes deleted", deletion(1000)},
	{"1 MiB deleted", deletion(mib)},
}

func noise(rate float64) func([]byte, *rand.Rand) []byte {
	return func(b []byte, rng *rand.Rand) []byte {
		for i := range b {
			if rng.Float64() < rate {
				b[i] ^= byte(1 + rng.IntN(255))
			}
		}
		return b
	}
}

func bursts(length, every int) func([]byte, *rand.Rand) []byte {
	return func(b []byte, rng *rand.Rand) []byte {
		for cell := 0; cell+every <= len(b); cell += every {
			clear(b[cell+rng.IntN(every-length):][:length])
		}
		return b
	}
}

func deletion(length int) func([]byte, *rand.Rand) []byte {
	return func(b []byte, _ *rand.Rand) []byte { return slices.Delete(b, 10*mib, 10*mib+length) }
}

// A tool is one of the two programs, and what it made of the file "data".
type tool struct {
	repair []string // the command that restores "data"
	names  []string
	files  [][]byte
	took   time.Duration
}

// inDirectory runs a command in a new directory that holds the given files. It
// returns the time taken, whether the command succeeded, and the files after it.
func inDirectory(command, names []string, files [][]byte) (took time.Duration, ok bool, after map[string][]byte, err error) {
	dir, err := os.MkdirTemp("", "rsmend-par2-")
	if err != nil {
		return 0, false, nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	for i, name := range names {
		if err := os.WriteFile(filepath.Join(dir, name), files[i], 0o666); err != nil {
			return 0, false, nil, err
		}
	}
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	begun := time.Now()
	err = cmd.Run()
	took, ok = time.Since(begun), err == nil
	if _, exited := errors.AsType[*exec.ExitError](err); !ok && !exited {
		return 0, false, nil, err
	}
	left, err := fs.Glob(os.DirFS(dir), "*")
	after = make(map[string][]byte)
	for i := 0; i < len(left) && err == nil; i++ {
		after[left[i]], err = os.ReadFile(filepath.Join(dir, left[i]))
	}
	return took, ok, after, err
}

// protect runs a command on data, and keeps those of the resulting files that keep accepts.
func protect(data []byte, command, repair []string, keep func(name string) bool) (*tool, error) {
	took, ok, after, err := inDirectory(command, []string{"data"}, [][]byte{data})
	if err != nil || !ok {
		return nil, errors.Join(fmt.Errorf("%v failed", command), err)
	}
	t := &tool{repair: repair, took: took}
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if keep(name) {
			t.names, t.files = append(t.names, name), append(t.files, after[name])
		}
	}
	return t, nil
}

func (t *tool) overhead() int { return len(slices.Concat(t.files...)) - dataSize }

func (t *tool) describe() string {
	return fmt.Sprintf("%.1f%% more, %.2f s", 100*float64(t.overhead())/dataSize, t.took.Seconds())
}

// try damages the tool's files, and describes its attempt to restore data.
func (t *tool) try(d damage, data []byte) (string, error) {
	stored := d.apply(slices.Concat(t.files...), rand.New(rand.NewPCG(1, 1)))
	files := make([][]byte, len(t.files))
	for i := len(files) - 1; i > 0; i-- {
		cut := len(stored) - len(t.files[i])
		stored, files[i] = stored[:cut], stored[cut:]
	}
	files[0] = stored

	took, ok, after, err := inDirectory(t.repair, t.names, files)
	outcome := "right"
	if !ok {
		outcome = "**fails**"
	} else if !bytes.Equal(after["data"], data) {
		outcome = "**WRONG DATA**"
	}
	return fmt.Sprintf("%s, %.2f s", outcome, took.Seconds()), err
}

func compare(rsmendPath string) error {
	data := make([]byte, dataSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // never fails

	ours, err := protect(data,
		[]string{rsmendPath, "encode", "data", "-o", "data.rsm"},
		[]string{rsmendPath, "decode", "data.rsm", "-o", "data"},
		func(name string) bool { return name != "data" })
	if err != nil {
		return err
	}
	// Par2 keeps its default of 2,000 blocks. It overshoots the size that it is
	// asked to add, so a second run asks for that much less.
	var theirs *tool
	request := ours.overhead()
	for range 2 {
		theirs, err = protect(data,
			[]string{"par2", "create", "-qq", "-n1", fmt.Sprint("-rk", request/kib), "data.par2", "data"},
			[]string{"par2", "repair", "-qq", "data.par2"},
			func(string) bool { return true })
		if err != nil {
			return err
		}
		request -= theirs.overhead() - ours.overhead()
	}

	fmt.Printf("| Damage to %d MiB | rsmend | par2 |\n|---|---|---|\n", dataSize/mib)
	fmt.Printf("| (protecting it) | %s | %s |\n", ours.describe(), theirs.describe())
	for _, d := range damages {
		fmt.Printf("| %s |", d.name)
		for _, t := range []*tool{ours, theirs} {
			outcome, err := t.try(d, data)
			if err != nil {
				return err
			}
			fmt.Printf(" %s |", outcome)
		}
		fmt.Println()
	}
	return nil
}

func run() (err error) {
	dir, err := os.MkdirTemp("", "rsmend-par2-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "rsmend.exe")
	if out, err := exec.Command("go", "build", "-C", "..", "-o", path, "./cmd/rsmend").CombinedOutput(); err != nil {
		return fmt.Errorf("building rsmend: %w\n%s", err, out)
	}
	return compare(path)
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}
