package main

// These run the command without executing a program, so they work under emulation.

import (
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/status"
)

// The exit statuses, as the manual gives them.
const (
	exitOK            = 0
	exitUncorrectable = 1
	exitTrouble       = 2
	exitRepairable    = 3
)

// runInProcess returns what the command prints, with any complaint. That leaves out what a filter
// prints, since that goes to the real standard output.
func runInProcess(stdin string, args ...string) (text string, exit int) {
	var out strings.Builder
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	exit = reportError(&out, root.Execute()).Exit()
	return out.String(), exit
}

func TestDemoInProcess(t *testing.T) {
	const want = "5,952 bytes in 372 codewords; 0 beyond"
	text, exit := runInProcess("", "demo")
	if exit != exitOK {
		t.Errorf("the exit status is %d, want %d", exit, exitOK)
	}
	if !strings.Contains(text, want) {
		t.Errorf("want %q, got:\n%s", want, text)
	}
}

func TestTheWorstFileDecides(t *testing.T) {
	endIn := func(name string) error { return exitWith(status.Status(name)) }
	for files, want := range map[string]int{
		"clean repaired":           exitOK,
		"repairable clean":         exitRepairable,
		"uncorrectable repairable": exitUncorrectable,
		"uncorrectable failed":     exitTrouble,
	} {
		var said strings.Builder
		got := reportError(&said, eachFile(newRootCommand(), strings.Fields(files), endIn)).Exit()
		if got != want {
			t.Errorf("%s: the exit status is %d, want %d", files, got, want)
		}
		if said.Len() > 0 {
			t.Errorf("%s: it says %q, want nothing", files, said.String())
		}
	}
}
