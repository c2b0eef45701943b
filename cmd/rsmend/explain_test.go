package main

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
)

const gf8Code = "-n 7 -k 3 --poly 0xb --first-root 1 "

// expectExplanation requires an exit status, and some parts of the text.
func expectExplanation(t *testing.T, args, stdin string, wantExit int, parts ...string) {
	t.Helper()
	text, exit := runInProcess(stdin, strings.Fields("explain "+args)...)
	if exit != wantExit {
		t.Fatalf("explain %s: want status %d, got %d and\n%s", args, wantExit, exit, text)
	}
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("explain %s: want %q, got\n%s", args, part, text)
		}
	}
}

// From Lavrinenko and Stepanova, "Decoding Reed-Solomon codes" (2023).
func TestExplainPublishedExamples(t *testing.T) {
	for _, solver := range []string{"berlekamp-massey", "sugiyama"} {
		args := gf8Code + "--solver " + solver
		expectExplanation(t, args+" --lowest-first 4 1 2 6 4 5 1", "", exitOK,
			"syndromes  2 4 5 0\n", "locator    1 3 1\n", "evaluator  2 2\n",
			"degrees    2 5\n", "values     4 6\n", "codeword   4 1 6 6 4 3 1\n")
		expectExplanation(t, args+" --lowest-first 1,6,7,2,1,6,3", "", exitOK,
			"syndromes  7 0 4 1\n", "locator    1 7 6\n", "evaluator  7 3\n",
			"degrees    0 4\n", "values     6 3\n", "codeword   7 6 7 2 2 6 3\n")
		expectExplanation(t, args, "1 5 4\n6 2 0x1 04\n", exitOK,
			"positions  1 4\n", "degrees    5 2\n", "values     6 4\n", "codeword   1 3 4 6 6 1 4\n", "2 symbols changed")
	}
	expectExplanation(t, gf8Code+"1 5 4 6 2 1 4", "", exitOK,
		"Berlekamp-Massey, 4 steps\n",
		"step 1   syndrome 2; discrepancy 2; length 1; locator 1 2\n", "length 2; locator 1 3 1\n")
	expectExplanation(t, gf8Code+"--solver sugiyama 3 6 1 2 7 6 1", "", exitOK,
		"Sugiyama, 2 steps\n", "step 1   quotient 4 1; remainder 1 7 6; locator 4 1\n")
}

func TestExplainAgreesWithTheOracle(t *testing.T) {
	p := rsmend.Params{N: 40, K: 33, Poly: 0x187, FirstRoot: 112, RootStep: 11, DualBasis: true}
	code, err := rsmend.New(p)
	if err != nil {
		t.Fatal(err)
	}
	oracle := rstest.NewCyclicOracle(p.Poly, p.N, p.K, p.FirstRoot, p.RootStep, p.DualBasis)
	rng := rstest.NewRand(1)
	failures := 0
	for trial := range rstest.Rounds(100) {
		word := rng.Bytes(p.N)
		if err := code.Encode(word); err != nil {
			t.Fatal(err)
		}
		erased := rng.Damage(word, p.N, 1, 256, rng.IntN(5), rng.IntN(2)*rng.IntN(9))
		solver := []string{"berlekamp-massey", "sugiyama"}[trial%2]
		args := fmt.Sprintf("--code ccsds -n 40 -k 33 --hex --solver %s %x", solver, word)
		for _, position := range erased {
			args += fmt.Sprintf(" --erasures %d,%[1]d", position)
		}
		want := oracle.Decode(word, erased, p.N)
		switch {
		case want == nil:
			failures++
			expectExplanation(t, args, "", exitUncorrectable, "result     uncorrectable: ")
		case bytes.Equal(want, word):
			expectExplanation(t, args, "", exitOK, "result     clean\n")
		default:
			expectExplanation(t, args, "", exitOK, fmt.Sprintf("codeword   % x\nresult     repaired", want))
		}
	}
	if failures == 0 {
		t.Error("no word was beyond repair, want some")
	}
}

func TestExplainRefusals(t *testing.T) {
	for args, cause := range map[string]string{
		"1 2 3":                              "choose a code",
		"-n 8 -k 3 --poly 0xb":               "invalid N 8",
		gf8Code:                              "has 0 symbols",
		gf8Code + "1 2 3 4 5 6 7 0":          "has 8 symbols",
		gf8Code + "1 2 3 4 5 6 8":            "offset 6",
		gf8Code + "1 2 3 4 5 6 256":          `cannot read "256"`,
		gf8Code + "1 2 3 4 5 6 a":            `cannot read "a"`,
		gf8Code + "--hex 0102030":            `cannot read "0102030"`,
		gf8Code + "--erasures 7":             "position 7",
		gf8Code + "--erasures=-1":            "position -1",
		gf8Code + "--solver peterson":        "unknown solver",
		gf8Code + "--interleave 2":           "one codeword",
		gf8Code + strings.Repeat("0", 70000): "65,536 bytes",
	} {
		expectExplanation(t, args, "", exitTrouble, cause)
	}
}

func TestExplainReadsTextFromWindows(t *testing.T) {
	const word = "1 5 4 6 2 1 4\r\n"
	utf16 := strings.Join(strings.Split(word, ""), "\x00")
	for _, text := range []string{"\ufeff" + word, "\xff\xfe" + utf16 + "\x00", "\xfe\xff\x00" + utf16} {
		expectExplanation(t, gf8Code+"--solver Sugiyama", text, exitOK,
			"received   1 5 4 6 2 1 4\n", "solver     Sugiyama")
	}
}

func TestWaysToWriteAWord(t *testing.T) {
	run := func(args ...string) string {
		text, exit := runInProcess("", append(strings.Fields("explain -n 04 -k 2"), args...)...)
		if exit != exitOK {
			t.Errorf("%q: want status %d, got %d and\n%s", args, exitOK, exit, text)
		}
		return text
	}
	want := run("--erasures", "0,2", "4", "16", "2", "27")
	for _, word := range []string{"[4, 16, 2, 27]", "04:10:02:1b", "4;16;2;27", "{0x04, 0x10, 2, 27}", "4:16:2:27"} {
		if got := run("--erasures", "0, 2", word); got != want {
			t.Errorf("%s gives\n%s\nwant\n%s", word, got, want)
		}
	}
}
