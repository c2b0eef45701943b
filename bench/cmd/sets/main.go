// Sets compares the rsmend command with par2cmdline on PAR2 sets. It prints their speeds, and
// with flags the damage that each repairs, or rsmend's peak memory. It needs Linux, par2 and
// taskset. From the repository's root:
//
//	go run -C bench ./cmd/sets
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	rounds = flag.Int("rounds", 3, "how many times to take each measurement")
	limits = flag.Bool("limits", false, "find the most damage that each program repairs")
	memory = flag.Bool("memory", false, "measure memory, which takes 25 GiB of disk and GNU time")
)

// The data has 2,000 slices, and the sets 100 recovery slices.
const dataSize, sliceSize = 128_000_000, 64_000

var rsmend string

func must[T any](v T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return v
}

func check(err error) { must(0, err) }

func main() {
	log.SetFlags(0)
	flag.Parse()
	dir := must(os.MkdirTemp("", "rsmend-sets-"))
	defer func() { check(os.RemoveAll(dir)) }()
	rsmend = filepath.Join(dir, "rsmend")
	must(exec.Command("go", "build", "-C", "..", "-o", rsmend, "./cmd/rsmend").Output())
	check(os.Mkdir(filepath.Join(dir, "work"), 0o777))
	check(os.Chdir(filepath.Join(dir, "work")))
	switch {
	case *limits:
		printLimits()
	case *memory:
		printMemory()
	default:
		printSpeeds()
	}
}

// A folder is files by name.
type folder map[string][]byte

func read() folder {
	f := folder{}
	for _, name := range must(filepath.Glob("*")) {
		f[name] = must(os.ReadFile(name))
	}
	return f
}

// lay makes f the contents of the directory, on the disk, after some damage to a copy of it.
func (f folder) lay(damage func(name string, b []byte)) {
	for _, name := range must(filepath.Glob("*")) {
		check(os.RemoveAll(name))
	}
	for _, name := range slices.Sorted(maps.Keys(f)) {
		b := bytes.Clone(f[name])
		if damage != nil {
			damage(name, b)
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
	} else if check(err); !bytes.Equal(must(os.ReadFile("data")), f["data"]) {
		log.Panicf("%v reported success, and the data is wrong", command)
	}
	return seconds, true
}

func newData(size int) folder {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return folder{"data": data}
}

func (f folder) protected() folder {
	f.lay(nil)
	check(exec.Command(rsmend, "protect", "data").Run())
	return read()
}

// rot changes bytes at a rate, in the data alone or in the set too.
func rot(rate float64, seed int, set bool) func(string, []byte) {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	return func(name string, b []byte) {
		for at := rng.ExpFloat64() / rate; at < float64(len(b)) && (set || name == "data"); at += rng.ExpFloat64() / rate {
			b[int(at)] ^= byte(1 + rng.IntN(255))
		}
	}
}

// holes zeroes so many aligned runs of the data.
func holes(count, length, seed int) func(string, []byte) {
	return func(name string, b []byte) {
		for _, i := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(dataSize / length)[:count] {
			if name == "data" {
				clear(b[i*length:][:length])
			}
		}
	}
}

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }

func printSpeeds() {
	bare := newData(dataSize)
	set, one := bare.protected(), []string{"taskset", "-c", "0"}
	create, repair := []string{rsmend, "protect", "data"}, []string{rsmend, "repair", "data.par2"}
	fmt.Println("| Work | Seconds | Beside | Seconds | Times as fast |\n|---|--:|---|--:|--:|")
	for _, c := range []struct {
		work, beside string
		files        [2]folder
		damage       [2]func(string, []byte)
		commands     [2][]string
	}{
		{work: "Create", beside: "par2", files: [2]folder{bare, bare}, commands: [2][]string{append(one, create...), append(one, "par2", "c", "-t1", "-b2000", "-c100", "data")}},
		{work: "Verify", beside: "par2", files: [2]folder{set, set}, commands: [2][]string{append(one, rsmend, "verify", "data.par2"), append(one, "par2", "v", "-t1", "data.par2")}},
		{"Repair 50 lost slices", "par2", [2]folder{set, set}, [2]func(string, []byte){holes(50, sliceSize, 1), holes(50, sliceSize, 1)},
			[2][]string{append(one, repair...), append(one, "par2", "r", "-t1", "data.par2")}},
		{"Repair 1 byte in 10,000, of the set too", "creating", [2]folder{set, bare}, [2]func(string, []byte){rot(1e-4, 1, true)},
			[2][]string{append(one, repair...), append(one, create...)}},
		{work: "Create on two cores", beside: "one core", files: [2]folder{bare, bare}, commands: [2][]string{create, append(one, create...)}},
	} {
		var seconds [2][]float64
		var ratios []float64
		for round := range *rounds {
			for i, f := range c.files {
				f.lay(c.damage[i])
				took, ok := f.run(c.commands[i]...)
				if seconds[i] = append(seconds[i], took); !ok {
					log.Panicf("%v failed", c.commands[i])
				}
			}
			ratios = append(ratios, seconds[1][round]/seconds[0][round])
		}
		fmt.Printf("| %s | %.2f | %s | %.2f | %.2f |\n", c.work, median(seconds[0]), c.beside, median(seconds[1]), median(ratios))
	}
}

// printLimits goes down a ladder of damage for each program, to the first rung that it
// repairs in every round.
func printLimits() {
	set := newData(dataSize).protected()
	fmt.Println("| Damage | rsmend | par2 |\n|---|--:|--:|")
	for _, c := range []struct {
		name    string
		ladders [2][]int
		damage  func(n, seed int) func(string, []byte)
	}{
		{"Wrong bytes per 10 million, in the data", [2][]int{{70_000, 60_000, 50_000}, {9, 7, 5}}, func(n, seed int) func(string, []byte) { return rot(float64(n)/1e7, seed, false) }},
		{"The same, in the set too", [2][]int{{25_000, 20_000, 15_000, 10_000, 5000}, {9, 7, 5}}, func(n, seed int) func(string, []byte) { return rot(float64(n)/1e7, seed, true) }},
		{"Sectors of 4 KiB zeroed", [2][]int{{600, 550, 500, 450, 400}, {100, 90, 80}}, func(n, seed int) func(string, []byte) { return holes(n, 4096, seed) }},
		{"Holes of 1 MiB", [2][]int{{7, 6, 5, 4}, {6, 5, 4}}, func(n, seed int) func(string, []byte) { return holes(n, 1<<20, seed) }},
	} {
		fmt.Printf("| %s |", c.name)
		for i, command := range [][]string{{rsmend, "repair", "data.par2"}, {"par2", "r", "data.par2"}} {
			rung := slices.IndexFunc(c.ladders[i], func(n int) bool {
				for seed := range *rounds {
					set.lay(c.damage(n, seed))
					if _, ok := set.run(command...); !ok {
						return false
					}
				}
				return true
			})
			switch rung {
			case -1:
				fmt.Printf(" under %d |", slices.Min(c.ladders[i]))
			case 0:
				fmt.Printf(" %d or more |", c.ladders[i][0])
			default:
				fmt.Printf(" %d |", c.ladders[i][rung])
			}
		}
		fmt.Println()
	}
}

func printMemory() {
	peak := func(args ...string) int {
		check(exec.Command("time", append([]string{"-f", "%M", "-o", "../peak", rsmend}, args...)...).Run())
		return (must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile("../peak")))))) + 1023) / 1024
	}
	block := newData(64 << 20)["data"]
	fmt.Println("| Data | `protect` | `repair`, with a wrong byte in every slice |\n|---|--:|--:|")
	for _, c := range []struct {
		name  string
		files int
		size  int64
	}{{"1 GiB", 1, 1 << 30}, {"10 GiB", 1, 10 << 30}, {"10,000 files", 10_000, 50_000}} {
		folder{}.lay(nil)
		check(os.Mkdir("data", 0o777))
		each := func(do func(f *os.File, i int)) {
			for i := range c.files {
				f := must(os.OpenFile(fmt.Sprint("data/", i), os.O_WRONLY|os.O_CREATE, 0o666))
				do(f, i)
				check(errors.Join(f.Close(), os.Chtimes(f.Name(), time.Time{}, time.Unix(1e9, 0))))
			}
		}
		each(func(f *os.File, i int) {
			for at := int64(0); at < c.size; at += int64(len(block) - i) {
				must(f.Write(block[i:][:min(int64(len(block)-i), c.size-at)]))
			}
		})
		protect := peak("protect", "data")
		each(func(f *os.File, _ int) {
			for at, step := int64(0), max(c.size/2000, 50_000); at+step <= c.size; at += step {
				must(f.WriteAt([]byte{byte(rand.Uint32())}, at+rand.Int64N(step)))
			}
		})
		fmt.Printf("| %s | %d MiB | %d MiB |\n", c.name, protect, peak("repair", "data.par2"))
	}
}
