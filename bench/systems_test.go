package bench

// The rows of the table in docs/scrub.md that are proved on a system's own files.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

// A system is a stripe that another program has written in a directory.
type system struct {
	name         string
	data, parity int
	flags        string // empty if scrub has no matrix for it
	input        []byte
}

// python has Debian's interpreter, which sees Debian's packages, run testdata/systems.py.
func (s system) python(t *testing.T, dir, action string) {
	script, err := filepath.Abs("testdata/systems.py")
	must(t, err)
	cmd := exec.Command("/usr/bin/python3", script, action, s.name, fmt.Sprint(s.data), fmt.Sprint(s.parity))
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil && action == "write" && os.Getenv("CI") == "" {
		t.Skipf("%v\n%s", err, out)
	} else if err != nil {
		t.Fatalf("%s: %v\n%s", action, err, out)
	}
}

func testSystems(t *testing.T, run command) {
	input, err := os.ReadFile(os.Args[0]) // a real file: code, tables, text and zeros
	must(t, err)
	input = input[len(input)/2:][:2_000_003]
	for _, s := range []system{
		{"pyeclib:liberasurecode_rs_vand", 6, 3, "", []byte("an object of forty bytes, and no more...")},
		{"pyeclib:liberasurecode_rs_vand", 4, 2, "", slices.Insert(make([]byte, 180_000), 100_000, []byte("hello world")...)},
		{"pyeclib:isa_l_rs_cauchy", 10, 4, "--matrix cauchy --header 80", input},
		{"pyeclib:isa_l_rs_vand", 6, 2, "--matrix raid6 --header 80", input},
		{"pyeclib:isa_l_rs_vand", 10, 4, "", input},
		{"pyeclib:liberasurecode_rs_vand", 10, 4, "", input},
		{"pyeclib:liberasurecode_rs_vand", 4, 2, "", input},
		{"pyeclib:jerasure_rs_vand", 10, 4, "", input},
		{"zfec", 2, 2, "--matrix zfec --header 2", input},
		{"zfec", 10, 4, "--matrix zfec --header 3", input},
		{"zfec", 20, 20, "--matrix zfec --header 4", input},
		{"jerasure:reed_sol_van", 4, 2, "--matrix jerasure", input},
		{"jerasure:reed_sol_van", 10, 4, "--matrix jerasure", input},
		{"jerasure:reed_sol_r6_op", 10, 2, "--matrix raid6", input},
		{"jerasure:reed_sol_r6_op", 254, 2, "--matrix raid6", input},
		{"jerasure:cauchy_good", 10, 4, "", input},
		{"snapraid", 4, 2, "--matrix snapraid --zero-pad", input},
		{"snapraid", 10, 4, "--matrix snapraid --zero-pad", input},
		{"snapraid", 40, 6, "--matrix snapraid --zero-pad", input},
	} {
		t.Run(fmt.Sprintf("%s/%d+%d", s.name, s.data, s.parity), func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.WriteFile(filepath.Join(dir, "input"), s.input, 0o666))
			s.python(t, dir, "write")
			s.test(t, run, dir)
			s.python(t, dir, "read")
		})
	}
}

func (s system) test(t *testing.T, run command, dir string) {
	var paths []string
	var want [][]byte
	for i := range s.data + s.parity {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i)))
		b, err := os.ReadFile(paths[i])
		must(t, err)
		want = append(want, b)
	}
	scrub := func(status int, flags string) {
		t.Helper()
		args := strings.Fields(fmt.Sprintf("scrub --repair --data %d --parity %d %s", s.data, s.parity, flags))
		run(t, status, nil, append(args, paths...)...)
		for i, path := range paths {
			got, err := os.ReadFile(path)
			must(t, err)
			rstest.WantSlice(t, fmt.Sprintf("shard %d after scrub %s", i, flags), got, want[i])
		}
	}

	// No wrong setting harms a healthy stripe.
	for _, matrix := range []string{"vandermonde", "cauchy", "jerasure", "zfec", "raid6", "snapraid"} {
		for _, layout := range []string{"", "--offset 80", "--zero-pad"} {
			if s.name != "snapraid" || layout == "--zero-pad" { // short files would count as truncated
				scrub(anyStatus, "--salvage --matrix "+matrix+" "+layout)
			}
		}
	}
	if s.flags == "" {
		scrub(1, "--matrix jerasure --offset 80")
		return
	}
	scrub(0, s.flags)

	rng, damaged := rstest.NewRand(1), make([][]byte, len(want))
	for i := range damaged {
		damaged[i] = slices.Clone(want[i])
	}
	clear(damaged[1][100:2100])
	copy(damaged[s.data][2100:], rng.Bytes(3000))
	damaged[0][6000] ^= 4
	if s.parity > 2 {
		damaged[s.data+1] = damaged[s.data+1][:3000]
	}
	for i, path := range paths {
		info, err := os.Stat(path)
		must(t, err)
		must(t, os.WriteFile(path, damaged[i], 0o666))
		defer func() { must(t, os.Chtimes(path, info.ModTime(), info.ModTime())) }() // or SnapRAID skips the file
	}
	scrub(0, s.flags)
}
