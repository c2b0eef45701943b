package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// A tree is a directory called "data", with so many files of one size.
type tree struct {
	name  string
	files int
	size  int64
}

func printMemory() {
	block := newData(64 << 20)["data"]
	fmt.Println("| Data | `protect` | `repair`, with a wrong byte in every slice |\n|---|--:|--:|")
	for _, t := range []tree{
		{name: "1 GiB", files: 1, size: 1 << 30},
		{name: "10 GiB", files: 1, size: 10 << 30},
		{name: "10,000 files", files: 10_000, size: 50_000},
	} {
		t.create(block)
		protect := peakMiB("protect", "data")
		t.damageEverySlice()
		repair := peakMiB("repair", "data.par2")
		fmt.Printf("| %s | %d MiB | %d MiB |\n", t.name, protect, repair)
	}
}

// peakMiB runs rsmend, and returns the most memory that it held.
func peakMiB(args ...string) int {
	timed := append([]string{"-f", "%M", "-o", "../peak", rsmend}, args...)
	check(exec.Command("time", timed...).Run())
	report := string(must(os.ReadFile("../peak")))
	kib := must(strconv.Atoi(strings.TrimSpace(report)))
	return (kib + 1023) / 1024
}

// create fills each file with repeats of a block, from an offset of its own so that no two are alike.
func (t tree) create(block []byte) {
	folder{}.write(nil)
	check(os.Mkdir("data", 0o777))
	t.eachFile(func(f *os.File, i int) {
		pattern := block[i:]
		for left := t.size; left > 0; left -= int64(len(pattern)) {
			must(f.Write(pattern[:min(int64(len(pattern)), left)]))
		}
	})
}

func (t tree) damageEverySlice() {
	step := max(t.size/2000, 50_000) // the size of a slice
	t.eachFile(func(f *os.File, _ int) {
		for at := int64(0); at+step <= t.size; at += step {
			must(f.WriteAt([]byte{byte(rand.Uint32())}, at+rand.Int64N(step)))
		}
	})
}

// eachFile writes to every file, and gives it an old time of modification, as rot leaves it.
func (t tree) eachFile(write func(f *os.File, i int)) {
	for i := range t.files {
		f := must(os.OpenFile(fmt.Sprint("data/", i), os.O_WRONLY|os.O_CREATE, 0o666))
		write(f, i)
		check(errors.Join(f.Close(), os.Chtimes(f.Name(), time.Time{}, time.Unix(1e9, 0))))
	}
}
