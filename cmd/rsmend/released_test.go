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
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	for _, line := range lines {
		f, cmd := strings.Fields(line), newRootCommand()
		if f[0] != "rsmend" {
			cmd, _, _ = cmd.Find(f[:1])
		}
		flag := cmd.Flags().Lookup(f[1])
		if cmd.Name() != f[0] || flag == nil || (flag.NoOptDefVal != "") != (f[3] == "switch") {
			t.Errorf("%s is gone, or has changed", line)
		} else if f[2] != "-" && (cmd.Flags().ShorthandLookup(f[2]) == nil || cmd.Flags().ShorthandLookup(f[2]).Value != flag.Value) {
			t.Errorf("%s has lost its shorthand", line)
		}
	}
}
