//go:build !wasm

package main

// The property that no command destroys data. A seeded folder is put in disorder, and commands are
// run on it at random. After each, everything that was there must still be in a file or a journal,
// or have been damage to a stream or a volume that is now exact.

import (
	"crypto/md5"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

var (
	testedCommand = flag.String("rsmend", "rsmend", "the `command` for TestNothingIsDestroyed, if not this one")
	folderCount   = flag.Int("folders", 40, "how many folders it tries")
)

func TestNothingIsDestroyed(t *testing.T) {
	if testing.Short() {
		t.Skip("executes the command")
	}
	for seed := range *folderCount {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, rstest.NewRand(uint64(seed)))
			for range 4 {
				for range 1 + f.rng.IntN(4) {
					f.disorder()
				}
				for range 1 + f.rng.IntN(4) {
					f.carelessCommand()
				}
			}
			f.watch(nothing, append([]string{"repair"}, f.glob()...)...)
		})
	}
}

func (f *folder) carelessCommand() {
	one, another := f.anyFile(), f.anyFile()
	switch f.rng.IntN(13) {
	case 0:
		f.watch(nothing, append([]string{"repair"}, f.glob()...)...)
	case 1, 2:
		f.verifyAndRepair(one)
	case 3, 4:
		f.verifyAndRepair(f.pick([]string{"photos.par2", "all.par2", "backup.rsm"}))
	case 5:
		f.watch(nothing, "protect", one)
	case 6:
		// Force gives up the old set, and nothing else.
		f.watch(isOneSet, "protect", "--force", "-b", "40", "-r", "50", "photos")
	case 7:
		f.watch(nothing, f.pick([]string{"encode", "decode"}), one, "-o", f.pick([]string{one, another, one + ".out"}))
	case 8:
		isTheOutput := func(name, _ string) bool { return name == another }
		f.watch(isTheOutput, "decode", "--salvage", one, "--force", "-o", another)
	case 9:
		f.scrub(shardNames...)
	case 10:
		f.scrub(append([]string{"--force", one}, shardNames[1:]...)...)
	case 11:
		// A purge gives up the old copies of the set's own files, and nothing else.
		f.watch(isOfPhotos, "repair", "--purge", "photos.vol03+4.par2")
	default:
		f.scrub("--force", "--salvage", one, another, f.anyFile(), f.anyFile(), f.anyFile())
	}
}

// verifyAndRepair also holds verify to its word.
func (f *folder) verifyAndRepair(name string) {
	before := f.contents()
	said, _ := f.run("verify", name)
	if !maps.Equal(f.contents(), before) {
		f.fail("verify changed the folder, want it as it was")
	}
	did := f.watch(nothing, "repair", name)
	want := said
	if said == exitRepairable {
		want = exitOK
	}
	if did != want {
		f.fail("verify exited with %d, and then repair with %d; want %d", said, did, want)
	}
}

var journalLine = regexp.MustCompile(`to undo: rsmend undo '?([^'\n]+)`)

// scrub shows what the journal holds by undoing the repair, and then makes that again.
func (f *folder) scrub(args ...string) {
	args = append([]string{"scrub", "--data", "3", "--parity", "2", "--repair"}, args...)
	before := f.contents()
	_, output := f.run(args...)
	if journal := journalLine.FindStringSubmatch(output); journal != nil {
		f.run("undo", journal[1])
	}
	f.account(before, nothing)
	f.run(args...)

	// Forced on the wrong files, scrub damages them.
	for name, content := range f.contents() {
		if exact, ok := f.exact[before[name]]; ok && len(content) == len(before[name]) {
			f.exact[content] = exact
		}
	}
}

// A waiver reports the files that the user has asked a command to overwrite.
type waiver func(name, content string) bool

func nothing(string, string) bool { return false }

// isOfPhotos reports whether a file is protected by photos.par2, or is one of its volumes.
func isOfPhotos(name, content string) bool {
	const typeOffset = 48 // in a packet
	startsAsPacket := strings.HasPrefix(content[min(typeOffset, len(content)):], "PAR")
	isVolume := strings.HasPrefix(name, "photos.") && startsAsPacket
	return isVolume || strings.HasPrefix(name, "photos/")
}

// isOneSet reports whether a file is nothing but sound PAR2 packets of one set.
func isOneSet(_, content string) bool {
	const headerSize = 64
	for rest := []byte(content); len(rest) > 0; {
		if len(rest) < headerSize {
			return false
		}
		length := binary.LittleEndian.Uint64(rest[8:])
		if length < headerSize || length > uint64(len(rest)) {
			return false
		}
		sound := md5.Sum(rest[32:length]) == [md5.Size]byte(rest[16:])
		sameSet := string(rest[32:48]) == content[32:48]
		if !sound || !sameSet {
			return false
		}
		rest = rest[length:]
	}
	return true
}

// watch runs a command, and accounts for everything that was there before it.
func (f *folder) watch(waived waiver, args ...string) (status int) {
	before := f.contents()
	status, _ = f.run(args...)
	f.account(before, waived)
	old := slices.Collect(maps.Values(before))
	for name, content := range f.contents() {
		if !slices.Contains(old, content) && (args[0] == "encode" || isOneSet(name, content)) {
			f.exact[content] = content
		}
	}
	return status
}

func (f *folder) account(before map[string]string, waived waiver) {
	after := f.contents()
	present := slices.Collect(maps.Values(after))
	for _, name := range slices.Sorted(maps.Keys(before)) {
		content := before[name]
		exact, wasDamage := f.exact[content]
		switch {
		case strings.Contains(after[name], content): // it is there, or has been added to
		case slices.Contains(present, content): // under another name
		case strings.Trim(content, "\x00") == "": // it held nothing
		case wasDamage && after[name] == exact: // it has been repaired
		case wasDamage && lacksOneRun(content, after[name]): // it had another volume's name
		case waived(name, content):
		default:
			f.fail("DESTROYED: %s had %d bytes that no file has now; it has %d", name, len(content), len(after[name]))
		}
	}
}

// lacksOneRun reports whether part is whole with some bytes in a row deleted.
func lacksOneRun(part, whole string) bool {
	same := 0
	for same < min(len(part), len(whole)) && part[same] == whole[same] {
		same++
	}
	return strings.HasSuffix(whole[same:], part[same:])
}
