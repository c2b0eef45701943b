package main

// The working directory, and the damage that is done to it.

import (
	"bytes"
	"errors"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// A folder is files by name. The one that is protected is called "data".
type folder map[string][]byte

// A damage changes the bytes of a file in place.
type damage func(name string, b []byte)

func newData(size int) folder {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return folder{"data": data}
}

// protected returns f with the set that rsmend makes for it.
func (f folder) protected() folder {
	f.write(nil)
	check(exec.Command(rsmend, "protect", "data").Run())
	all := folder{}
	for _, name := range must(filepath.Glob("*")) {
		all[name] = must(os.ReadFile(name))
	}
	return all
}

// write makes a damaged copy of f the only contents of the working directory, and syncs it.
// The damage may be nil.
func (f folder) write(harm damage) {
	for _, name := range must(filepath.Glob("*")) {
		check(os.RemoveAll(name))
	}
	for _, name := range slices.Sorted(maps.Keys(f)) {
		b := bytes.Clone(f[name])
		if harm != nil {
			harm(name, b)
		}
		check(os.WriteFile(name, b, 0o666))
	}
	check(exec.Command("sync", "-f", ".").Run())
}

// run returns the seconds that a command took, and whether it succeeded with the data right.
func (f folder) run(command ...string) (seconds float64, ok bool) {
	begun := time.Now()
	err := exec.Command(command[0], command[1:]...).Run()
	seconds = time.Since(begun).Seconds()
	if _, failed := errors.AsType[*exec.ExitError](err); failed {
		return seconds, false
	}
	check(err)
	if !bytes.Equal(must(os.ReadFile("data")), f["data"]) {
		log.Panicf("%v reported success, and the data is wrong", command)
	}
	return seconds, true
}

// rot changes each byte of every file with some probability.
func rot(rate float64, seed int) damage {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	gap := func() float64 { return rng.ExpFloat64() / rate }
	return func(_ string, b []byte) {
		for at := gap(); at < float64(len(b)); at += gap() {
			b[int(at)] ^= byte(1 + rng.IntN(255))
		}
	}
}

// holes zeroes so many aligned runs of the data.
func holes(count, length, seed int) damage {
	return dataOnly(func(_ string, b []byte) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		for _, i := range rng.Perm(dataSize / length)[:count] {
			clear(b[i*length:][:length])
		}
	})
}

// dataOnly spares the set.
func dataOnly(harm damage) damage {
	return func(name string, b []byte) {
		if name == "data" {
			harm(name, b)
		}
	}
}
