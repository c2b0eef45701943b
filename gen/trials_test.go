package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/gen/machine"
)

// Only its trial holds a kernel to its pure-Go form and to its buffers. So this runs the trials,
// and sees by their coverage of package asm that none is missing.
func TestEveryKernelHasATrial(t *testing.T) {
	called := calledByTrials(t)
	wasCalled := func(f machine.Func) bool { return slices.Contains(called, f.Name) }
	anyBackend := false
	for _, b := range backends {
		functions := b.functions()
		if !slices.ContainsFunc(functions, wasCalled) {
			continue // this processor does not run it
		}
		anyBackend = true
		for _, f := range functions {
			if !wasCalled(f) {
				t.Errorf("no test in internal/vec runs %s, want a trial for every kernel and form", f.Name)
			}
		}
	}
	if anyBackend {
		return
	}
	if os.Getenv("CI") == "" {
		t.Skip("the trials run no assembly here")
	}
	t.Error("the trials ran no assembly, want at least one backend")
}

// calledByTrials returns the assembly functions that the trials of internal/vec call.
func calledByTrials(t *testing.T) (names []string) {
	stubs, err := os.ReadFile(filepath.Join("..", "asm", "stubs_"+runtime.GOARCH+".go"))
	if err != nil {
		t.Skip(err) // no backend is for this architecture
	}
	lines := strings.Split(string(stubs), "\n")

	const notTrials = "Example|TestLongCallsYield"
	path := filepath.Join(t.TempDir(), "profile")
	trials := exec.Command("go", "test", "-skip", notTrials, "-coverpkg=./asm", "-coverprofile", path, "./internal/vec")
	trials.Dir = ".."
	if out, err := trials.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	profile, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}

	// A block that ran is "file:line.column,line.column statements 1". Each case of a dispatcher
	// is a block, and its last line is the call.
	ranUpTo := regexp.MustCompile(`(?m)/stubs_\w+\.go:\d+\.\d+,(\d+)\.\d+ \d+ 1$`)
	for _, block := range ranUpTo.FindAllStringSubmatch(string(profile), -1) {
		last, err := strconv.Atoi(block[1])
		if err != nil {
			t.Fatal(err)
		}
		call := strings.TrimPrefix(strings.TrimSpace(lines[last-1]), "return ")
		name, _, _ := strings.Cut(call, "(")
		names = append(names, name)
	}
	return names
}
