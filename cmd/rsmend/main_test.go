//go:build !wasm

package main

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/rsmend/rsmend/shard"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"rsmend": main})
}

func TestScripts(t *testing.T) {
	if testing.Short() {
		t.Skip("executes the command")
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			// The race detector otherwise lingers for a second at every exit.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("XDG_STATE_HOME", filepath.Join(env.WorkDir, "state"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":  scriptStatus,
			"random":  scriptRandom,
			"spoil":   scriptSpoil,
			"zero":    scriptZero,
			"unhex":   scriptUnhex,
			"cut":     scriptCut,
			"join":    scriptJoin,
			"size":    scriptSize,
			"same":    scriptSame,
			"notemps": scriptNoTemps,
			"stripe":  scriptStripe,
			"intact":  scriptIntact,
		},
	})
}

func number(ts *testscript.TestScript, s string) int {
	n, err := strconv.Atoi(s)
	ts.Check(err)
	return n
}

func read(ts *testscript.TestScript, name string) []byte { return []byte(ts.ReadFile(name)) }

func write(ts *testscript.TestScript, name string, data []byte) {
	ts.Check(os.WriteFile(ts.MkAbs(name), data, 0o666))
}

// status N PROGRAM ARG... runs a program and requires exit status N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := err.(interface{ ExitCode() int })
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if got != number(ts, args[0]) {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// random FILE N writes N bytes that depend on the file's name.
func scriptRandom(ts *testscript.TestScript, _ bool, args []string) {
	var seed [32]byte
	copy(seed[:], args[0])
	data := make([]byte, number(ts, args[1]))
	_, _ = rand.NewChaCha8(seed).Read(data)
	write(ts, args[0], data)
}

// spoil FILE OFFSET N changes N bytes.
func scriptSpoil(ts *testscript.TestScript, _ bool, args []string) {
	data := read(ts, args[0])
	var seed [32]byte
	copy(seed[:], args[0]+args[1])
	rng := rand.New(rand.NewChaCha8(seed))
	for i := range number(ts, args[2]) {
		data[number(ts, args[1])+i] ^= byte(1 + rng.IntN(255))
	}
	write(ts, args[0], data)
}

// zero OFFSET N FILE... clears N bytes of each file.
func scriptZero(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args[2:] {
		data := read(ts, name)
		clear(data[number(ts, args[0]):][:number(ts, args[1])])
		write(ts, name, data)
	}
}

// unhex FILE HEX writes the bytes given.
func scriptUnhex(ts *testscript.TestScript, _ bool, args []string) {
	data, err := hex.DecodeString(args[1])
	ts.Check(err)
	write(ts, args[0], data)
}

// cut FILE N keeps the first N bytes.
func scriptCut(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(number(ts, args[1]))))
}

// join OUT IN... concatenates files.
func scriptJoin(ts *testscript.TestScript, _ bool, args []string) {
	var data []byte
	for _, name := range args[1:] {
		data = append(data, read(ts, name)...)
	}
	write(ts, args[0], data)
}

// size FILE N requires a file to have N bytes.
func scriptSize(ts *testscript.TestScript, _ bool, args []string) {
	if got := len(read(ts, args[0])); got != number(ts, args[1]) {
		ts.Fatalf("%s has %d bytes, want %s", args[0], got, args[1])
	}
}

// same A B is cmp without a listing of binary differences.
func scriptSame(ts *testscript.TestScript, negated bool, args []string) {
	equal := bytes.Equal(read(ts, args[0]), read(ts, args[1]))
	if equal && negated {
		ts.Fatalf("%s and %s are the same, want them to differ", args[0], args[1])
	}
	if !equal && !negated {
		ts.Fatalf("%s and %s differ, want them the same", args[0], args[1])
	}
}

// stripe K M MATRIX SIZE writes the shard files s0, s1 and so on, and a copy of
// each as s0.good and so on.
func scriptStripe(ts *testscript.TestScript, _ bool, args []string) {
	data, parity := number(ts, args[0]), number(ts, args[1])
	matrix, err := shard.ParseMatrix(args[2])
	ts.Check(err)
	codec, err := shard.New(data, parity, shard.WithMatrix(matrix))
	ts.Check(err)
	rng := rand.NewChaCha8([32]byte{})
	shards := make([][]byte, data+parity)
	for i := range shards {
		shards[i] = make([]byte, number(ts, args[3]))
		_, _ = rng.Read(shards[i])
	}
	ts.Check(codec.Encode(shards))
	for i, s := range shards {
		write(ts, "s"+strconv.Itoa(i), s)
		write(ts, "s"+strconv.Itoa(i)+".good", s)
	}
}

// intact requires every shard file to equal its copy.
func scriptIntact(ts *testscript.TestScript, _ bool, _ []string) {
	copies, err := filepath.Glob(ts.MkAbs("*.good"))
	ts.Check(err)
	if len(copies) == 0 {
		ts.Fatalf("there is no *.good, want the files of the stripe command")
	}
	for _, good := range copies {
		name := strings.TrimSuffix(good, ".good")
		if !bytes.Equal(read(ts, name), read(ts, good)) {
			ts.Fatalf("%s differs from its copy, want it intact", name)
		}
	}
}

// notemps requires that no temporary file is left.
func scriptNoTemps(ts *testscript.TestScript, _ bool, _ []string) {
	left, err := filepath.Glob(ts.MkAbs(".rsmend-*"))
	ts.Check(err)
	if len(left) > 0 {
		ts.Fatalf("%v are left behind, want no temporary file", left)
	}
}
