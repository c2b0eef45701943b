package main

import (
	"os"
	"strings"
	"testing"
)

func TestReleasedFlags(t *testing.T) {
	text, err := os.ReadFile("testdata/released-flags")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range lines[1:] { // after the heading
		checkReleasedFlag(t, line)
	}
}

// checkReleasedFlag takes a command, a flag, its shorthand or "-", and "switch" if it needs no value.
func checkReleasedFlag(t *testing.T, line string) {
	fields := strings.Fields(line)
	command, name := fields[0], fields[1]
	shorthand := fields[2]
	wantSwitch := fields[3] == "switch"

	cmd := newRootCommand()
	if command != "rsmend" {
		cmd, _, _ = cmd.Find([]string{command})
	}
	if cmd.Name() != command {
		t.Errorf("want %s, but there is no such command", line)
		return
	}
	flag := cmd.Flags().Lookup(name)
	if flag == nil {
		t.Errorf("want %s, but there is no such flag", line)
		return
	}
	isSwitch := flag.NoOptDefVal != ""
	if isSwitch != wantSwitch {
		t.Errorf("want %s, but whether it is a switch is now %v", line, isSwitch)
	}
	if shorthand == "-" {
		return
	}
	short := cmd.Flags().ShorthandLookup(shorthand)
	if short == nil {
		t.Errorf("want %s, but there is no such shorthand", line)
	} else if short.Value != flag.Value {
		t.Errorf("want %s, but the shorthand is now for --%s", line, short.Name)
	}
}
