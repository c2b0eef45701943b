package scrub_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

const sector = faults.Sector

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A stripe is some disks, and what they should hold.
type stripe struct {
	options scrub.Options
	codec   *shard.Codec
	want    [][]byte
	disks   []*faults.Disk
}

// newStripe has so many random bytes in each data shard, and then zeros.
func newStripe(t testing.TB, m shard.Matrix, parity, size int, used ...int) *stripe {
	s := &stripe{options: scrub.Options{Data: len(used), Parity: parity, Matrix: m, Repair: true}}
	var err error
	s.codec, err = shard.New(len(used), parity, shard.WithMatrix(m))
	check(t, err)
	rng := rstest.NewRand(1)
	for _, n := range append(used, make([]int, parity)...) {
		s.want = append(s.want, append(rng.Bytes(n), make([]byte, size-n)...))
	}
	check(t, s.codec.Encode(s.want))
	s.store(s.want)
	return s
}

func full(t testing.TB, m shard.Matrix, data, parity, size int) *stripe {
	return newStripe(t, m, parity, size, slices.Repeat([]int{size}, data)...)
}

func (s *stripe) store(shards [][]byte) {
	s.disks = nil
	for _, b := range faults.Clone(shards) {
		s.disks = append(s.disks, &faults.Disk{Bytes: b})
	}
}

func (s *stripe) garble(shard, from, to int) {
	copy(s.disks[shard].Bytes[from:to], rstest.NewRand(uint64(2+shard)).Bytes(to-from))
}

func (s *stripe) run(ctx context.Context) (*scrub.Report, error) {
	var shards []scrub.Shard
	for i, d := range s.disks {
		d.Written = 0
		shards = append(shards, scrub.Shard{Name: fmt.Sprint("s", i), Size: int64(len(d.Bytes)), Writer: d})
		if d.Bytes != nil {
			shards[i].Reader = d
		}
	}
	return scrub.Run(ctx, shards, s.options)
}

func (s *stripe) expectNoWrites(t *testing.T) {
	t.Helper()
	for i, d := range s.disks {
		if d.Written > 0 {
			t.Fatalf("%d bytes were written to shard %d, want none", d.Written, i)
		}
	}
}

func (s *stripe) expectBytes(t *testing.T, shard int, want []byte) {
	t.Helper()
	expectSame(t, fmt.Sprint("shard ", shard), s.disks[shard].Bytes, want)
}

func expectSame(t *testing.T, name string, got, want []byte) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d bytes, want %d", name, len(got), len(want))
	}
	if bytes.Equal(got, want) {
		return
	}
	for at := range want {
		if got[at] != want[at] {
			t.Fatalf("%s has %#x at offset %d, want %#x", name, got[at], at, want[at])
		}
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	b, err := os.ReadFile(path)
	check(t, err)
	return b
}

// expect requires a status and some text in the report. Repaired must mean right, and
// the others that nothing was written.
func (s *stripe) expect(t *testing.T, status scrub.Status, text string) *scrub.Report {
	t.Helper()
	r, err := s.run(t.Context())
	check(t, err)
	lines := strings.Join(r.Lines(), "\n")
	if r.Status != status {
		t.Fatalf("the status is %s, want %s:\n%s", r.Status, status, lines)
	}
	if !strings.Contains(lines, text) {
		t.Fatalf("want %q in the report, got:\n%s", text, lines)
	}
	if status != scrub.Repaired {
		s.expectNoWrites(t)
		return r
	}
	for i, want := range s.want {
		s.expectBytes(t, i, want)
	}
	return r
}

// expectError requires an error that matches another, and that nothing was written.
func (s *stripe) expectError(ctx context.Context, t *testing.T, want error) error {
	t.Helper()
	_, err := s.run(ctx)
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want one that matches %q", err, want)
	}
	s.expectNoWrites(t)
	return err
}

// expectFailed requires both an error and a report.
func (s *stripe) expectFailed(t *testing.T) (*scrub.Report, error) {
	t.Helper()
	r, err := s.run(t.Context())
	if err == nil || r == nil {
		t.Fatalf("got report %+v and error %v, want both", r, err)
	}
	if r.Status != scrub.Failed {
		t.Fatalf("the status is %s, want %s", r.Status, scrub.Failed)
	}
	return r, err
}

func expectMention(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func TestRebuiltFromARottenShard(t *testing.T) {
	s := full(t, shard.Vandermonde, 10, 4, 5*sector)
	found := faults.Clone(s.want)
	copy(found[10][sector:], rstest.NewRand(9).Bytes(sector))
	found[1], found[2] = nil, nil
	check(t, s.codec.Reconstruct(found))
	s.store(found)
	s.expect(t, scrub.Uncorrectable, "shards 1, 2, 10 are wrong")
	s.options.Suspects = []int{1, 2}
	r := s.expect(t, scrub.Repaired, "s10 (shard 10): corrupt")
	if r.Unchecked != nil {
		t.Errorf("%v is unchecked, want nothing", r.Unchecked)
	}
	if got := r.Shards[1].Written; got > sector {
		t.Errorf("%d bytes were written to a suspect, want only the sector in which it differs", got)
	}
}

func TestSalvageLeavesWhatIsInDoubt(t *testing.T) {
	s := full(t, shard.Vandermonde, 10, 4, 5*sector)
	updated := faults.Clone(s.want)
	copy(updated[3][sector:], rstest.NewRand(9).Bytes(sector))
	check(t, s.codec.Encode(updated))
	s.disks[3].Bytes, s.disks[10].Bytes = bytes.Clone(updated[3]), updated[10]
	s.garble(7, 0, 100)
	s.garble(8, 3*sector, 4*sector)
	s.expect(t, scrub.Uncorrectable, "either shards 3, 10 are wrong, or shards 11, 12, 13 are wrong")

	s.options.Salvage = true
	r, err := s.run(t.Context())
	check(t, err)
	if want := []scrub.Range{{Offset: sector, Length: sector}}; !slices.Equal(r.Uncorrectable, want) {
		t.Errorf("%v is refused, want %v", r.Uncorrectable, want)
	}
	s.expectBytes(t, 3, updated[3])
	s.expectBytes(t, 7, s.want[7])
	s.expectBytes(t, 8, s.want[8])
}

func TestTheEndOfADoubtIsRefusedToo(t *testing.T) {
	s := newStripe(t, shard.Vandermonde, 3, 5*sector, 2*sector+1, 0, 0, 0, 0, 0)
	for _, d := range s.disks[6:] {
		clear(d.Bytes)
	}
	s.options.Salvage = true
	s.expect(t, scrub.Uncorrectable, "--offset 0 --length 8200 --suspect 6 --suspect 7 --suspect 8\n")
}

func TestUnreadableSectors(t *testing.T) {
	const size = 1<<20 + 3*sector + 10
	s := full(t, shard.Cauchy, 4, 3, size)
	s.disks[0].Bad = []int{0, 255, 256, 259}
	s.disks[5].Bad = []int{0, 7}
	s.garble(2, 255*sector, 257*sector)
	s.options.Repair = false
	s.expect(t, scrub.Repairable, "s0 (shard 0): unreadable: 12,298 bytes in 0-4095, 1044480-1052671, 1060864-1060873")

	s.options.Repair = true
	s.disks[0].Failed = 0
	s.expect(t, scrub.Repaired, "")
	if left := s.disks[0].Bad; len(left) > 0 {
		t.Errorf("sectors %v are still unreadable, want none", left)
	}
	const sectors, largeReads = 4, 3 // each sector is tried once, after the large read that met it
	if got := s.disks[0].Failed; got > sectors+largeReads {
		t.Errorf("%d reads failed, want at most %d", got, sectors+largeReads)
	}
}

func TestADeviceThatStopsAnswering(t *testing.T) {
	s := full(t, shard.Cauchy, 4, 3, 1<<20+3*sector+10)
	s.disks[0].Bad = []int{3}
	s.disks[0].Err = syscall.ENXIO
	s.options.Repair = false
	s.expect(t, scrub.Repairable, "s0 (shard 0): lost: "+syscall.ENXIO.Error())

	// The other shards are repaired without it.
	s.options.Repair = true
	s.garble(2, 9*sector, 10*sector)
	r, _ := s.expectFailed(t)
	if got := s.disks[0].Written; got > 0 {
		t.Errorf("%d bytes were written to the lost device, want none", got)
	}
	s.expectBytes(t, 2, s.want[2])

	merged, err := scrub.Merge(s.options, r)
	check(t, err)
	if merged.Status != scrub.Failed {
		t.Errorf("merged, the status is %s, want %s", merged.Status, scrub.Failed)
	}

	// What the lost device might have settled is not beyond repair.
	for _, i := range []int{1, 2, 3} {
		s.garble(i, 20*sector, 21*sector)
	}
	if _, err := s.expectFailed(t); !errors.Is(err, syscall.ENXIO) {
		t.Errorf("got error %v, want the device's", err)
	}

	// A reader's own error is no damage.
	s.disks[0].Err = errors.New("the token has expired")
	_ = s.expectError(t.Context(), t, s.disks[0].Err)
}

func TestAnUnrelatedFileIsNotCalledRepairable(t *testing.T) {
	s := full(t, shard.Vandermonde, 4, 2, 2*sector)
	s.disks[1].Bytes = rstest.NewRand(9).Bytes(sector)
	for _, repair := range []bool{false, true} {
		s.options.Repair = repair
		_ = s.expectError(t.Context(), t, scrub.ErrMistake)
	}
}

func TestParityOfAnotherMatrix(t *testing.T) {
	for _, used := range [][]int{{9 * sector, 9 * sector, 9 * sector, 9 * sector}, {9 * sector, 100, 0, 0}, {4, 4, 4, 4}} {
		// No matrix here has these rows, though Jerasure has the first.
		s := newStripe(t, shard.SnapRAID, 3, 9*sector, used...)
		s.store(append(s.want[:5:5], s.want[6]))
		s.options.Parity = 2
		s.options.Matrix = shard.Vandermonde
		if used[1] > 100 {
			s.expect(t, scrub.Uncorrectable, "")
		}
		s.options.Matrix = shard.Jerasure
		s.options.Salvage = true
		s.expect(t, scrub.Uncorrectable, "a matrix that is not known")
		s.options.Length = sector
		s.expect(t, scrub.Uncorrectable, "--suspect 5")
	}

	s := full(t, shard.RAID6, 4, 2, 9*sector)
	s.options.Matrix = shard.Jerasure
	err := s.expectError(t.Context(), t, scrub.ErrMistake)
	expectMention(t, err, "fit Options.Matrix raid6")
}

func TestErrorsNameFieldsAndTheCommandFlags(t *testing.T) {
	const pastTheEnd = " is past the end of the shards, which have 100 bytes"
	for _, test := range []struct {
		options          scrub.Options
		library, command string
	}{
		{
			options: scrub.Options{Data: 2, Parity: 2, Offset: 200, Header: 300},
			library: "Options.Offset 200" + pastTheEnd,
			command: "--offset 200" + pastTheEnd,
		},
		{
			options: scrub.Options{Data: 2, Parity: 2, Header: 300},
			library: "Options.Header 300" + pastTheEnd,
			command: "--header 300" + pastTheEnd,
		},
		{
			options: scrub.Options{Data: 2, Parity: 2, Suspects: []int{4}},
			library: "Options.Suspects takes a shard's number, from 0 to 3",
			command: "--suspect takes a shard's number, from 0 to 3",
		},
	} {
		s := full(t, shard.Vandermonde, 2, 2, 100)
		s.options = test.options
		_, err := s.run(t.Context())
		if got := fmt.Sprint(err); got != test.library {
			t.Fatalf("the error is %q, want %q", got, test.library)
		}
		if got := cli.Message(err); got != test.command {
			t.Errorf("the command says %q, want %q", got, test.command)
		}
	}
}

func TestDamagedParityIsNotAnotherMatrix(t *testing.T) {
	const size = 9 * sector
	for _, used := range [][]int{{size, size, size, size}, {size, 0, 0, 0}, {size, 100, 0, 0}} {
		s := newStripe(t, shard.Jerasure, 2, size, used...)
		clear(s.disks[5].Bytes)
		s.expect(t, scrub.Repaired, "")
		clear(s.disks[5].Bytes[100:])
		s.expect(t, scrub.Repaired, "")
		s.garble(5, 0, 2*sector)
		s.options.Length = 2 * sector
		s.expect(t, scrub.Repaired, "")
		s.garble(5, 0, size)
		s.options.Length = 0
		s.expect(t, scrub.Repaired, "")
	}
}

// HDFS leaves out the zeros of a file's last stripe.
func TestShortBlocksThatStandForZeros(t *testing.T) {
	s := newStripe(t, shard.Cauchy, 3, 3*sector, 3*sector, 3*sector, 5000, 0, 0, 0)
	copy(s.want[2:], [][]byte{s.want[2][:5000], nil, nil, {}}) // short, absent, absent and empty
	s.store(s.want)
	s.expect(t, scrub.Uncorrectable, "use --zero-pad")
	s.options.ZeroPad = true
	r := s.expect(t, scrub.Clean, "")
	for _, i := range []int{2, 3} {
		if got := r.Shards[i].State; got != scrub.Padded {
			t.Errorf("shard %d is %s, want %s", i, got, scrub.Padded)
		}
	}
	s.garble(2, 4000, 5000)
	s.disks[7].Bytes = nil
	s.expect(t, scrub.Repaired, "")
	s.disks[2].Bytes = s.disks[2].Bytes[:1000]
	s.expect(t, scrub.Repaired, "")
	s.disks[1].Bytes = nil
	s.expect(t, scrub.Repaired, "")

	// A later range leaves no hole.
	s.disks[1].Bytes = s.disks[1].Bytes[:1000]
	s.options.Offset = sector
	s.expect(t, scrub.Repairable, "earlier ranges first")
	s.options.Offset = 0
	s.expect(t, scrub.Repaired, "")

	// Neither one long parity file nor short ones set the size.
	s.disks[8].Bytes = append(s.disks[8].Bytes, make([]byte, sector)...)
	s.expect(t, scrub.Uncorrectable, "s8 (shard 8): oversized")
	for _, d := range s.disks[6:] {
		d.Bytes = d.Bytes[:5000]
	}
	s.expect(t, scrub.Repaired, "")

	for _, d := range s.disks[:3] {
		d.Bytes = nil
	}
	s.expect(t, scrub.Uncorrectable, "Shards 0, 1, 2, 3, 4, 5 are short or absent")
	s.options.Suspects = []int{0, 1, 2}
	s.expect(t, scrub.Repaired, "")
}

// MinIO puts a hash before each block, and rotates the shards among the disks.
func TestNoFalseHintToSwap(t *testing.T) {
	shapes := [][2]int{{2, 2}, {4, 2}, {4, 4}}
	if testing.Short() {
		shapes = shapes[:2] // the last takes a minute under emulation
	}
	for _, shape := range shapes {
		n := shape[0] + shape[1]
		for rotation := range n {
			s := full(t, shard.Vandermonde, shape[0], shape[1], 20*sector)
			var parts [][]byte
			for i := range n {
				block := s.want[(i+rotation)%n]
				sum := sha256.Sum256(block)
				parts = append(parts, append(sum[:], block...))
			}
			s.store(parts)
			s.expect(t, scrub.Uncorrectable, "")
		}
	}
}

func TestHeadersWithANumber(t *testing.T) {
	s := full(t, shard.Cauchy, 4, 2, 2*sector)
	for i := range s.want {
		s.want[i] = append([]byte{'H', 'D', 'R', 0, byte(i), 0, 0, 0}, s.want[i]...)
	}
	s.store(s.want)
	s.options.Salvage = true
	s.expect(t, scrub.Uncorrectable, "--header SIZE")
	s.disks[0].Bytes, s.disks[1].Bytes = nil, nil
	s.expect(t, scrub.Uncorrectable, "--header SIZE")
	s.options.Offset = 8
	s.expect(t, scrub.Uncorrectable, "s0: a header cannot be rebuilt")
	s.store(s.want)
	s.garble(3, 8, 500)
	s.options.Offset = 0
	s.options.Header = 8
	s.expect(t, scrub.Repaired, "in 8-499")
}

func TestProgressAndCancelling(t *testing.T) {
	s := full(t, shard.Vandermonde, 2, 2, 3<<20)
	s.garble(0, 2<<20, 2<<20+10)
	ctx, cancel := context.WithCancel(t.Context())
	s.options.Progress = func(bool, int64, int64) { cancel() }
	_ = s.expectError(ctx, t, context.Canceled)

	var calls []string
	s.options.Progress = func(repairing bool, done, total int64) {
		calls = append(calls, fmt.Sprint(repairing, done>>20, total>>20))
	}
	s.expect(t, scrub.Repaired, "")
	if want := []string{"false 4 12", "false 8 12", "false 12 12", "true 4 4"}; !slices.Equal(calls, want) {
		t.Errorf("progress was %q, want %q", calls, want)
	}
}

func TestNothingIsWrittenWithoutEveryWriter(t *testing.T) {
	s := full(t, shard.Vandermonde, 2, 4, 100)
	s.garble(0, 0, 10)
	shards := []scrub.Shard{{Reader: s.disks[0], Size: 100, Writer: s.disks[0]}, {}}
	for _, d := range s.disks[2:] {
		shards = append(shards, scrub.Shard{Reader: d, Size: 100})
	}
	_, err := scrub.Run(t.Context(), shards, s.options)
	expectMention(t, err, "shard 1 needs repair")
	s.expectNoWrites(t)
}

func TestAnotherTaskRebuildsAMissingFileMeanwhile(t *testing.T) {
	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "s0"), filepath.Join(dir, "s1")}
	check(t, os.WriteFile(paths[0], []byte("firstlast"), 0o666))
	o := scrub.Options{Data: 1, Parity: 1, Offset: 5, Repair: true}
	o.Progress = func(bool, int64, int64) { check(t, os.WriteFile(paths[1], []byte("first"), 0o666)) }
	r, err := scrub.Files(t.Context(), paths, o, scrub.Journal{Off: true})
	check(t, err)
	expectSame(t, "the other task's file", read(t, paths[1]), []byte("first"))
	if r.Status != scrub.Repairable {
		t.Errorf("the status is %s, want %s", r.Status, scrub.Repairable)
	}
}

// writeFiles puts the disks that are not missing into a new directory.
func (s *stripe) writeFiles(t *testing.T) (dir string, paths []string) {
	dir = t.TempDir()
	for i, d := range s.disks {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i)))
		if d.Bytes != nil {
			check(t, os.WriteFile(paths[i], d.Bytes, 0o666))
		}
	}
	return dir, paths
}

// interruptRepair cancels a repair after its first chunk, as a kill might.
func (s *stripe) interruptRepair(t *testing.T, paths []string, journal string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := s.options
	o.Progress = func(repairing bool, _, _ int64) {
		if repairing {
			cancel()
		}
	}
	_, err := scrub.Files(ctx, paths, o, scrub.Journal{Path: journal})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the repair gave error %v, want %v", err, context.Canceled)
	}
	expectMention(t, err, journal)
	if bytes.Equal(read(t, paths[0]), s.disks[0].Bytes) {
		t.Fatal("shard 0 is as it was, want its first chunk repaired")
	}
}

func TestEitherSideOfAnInterruptedRepair(t *testing.T) {
	s := full(t, shard.Vandermonde, 2, 3, 3<<20)
	s.garble(0, 100, 3<<20)
	s.disks[1].Bytes = s.disks[1].Bytes[:1000]
	dir, paths := s.writeFiles(t)

	back := filepath.Join(dir, "back")
	s.interruptRepair(t, paths, back)
	_, err := scrub.Undo(t.Context(), back, false)
	check(t, err)
	for i, path := range paths {
		expectSame(t, "undone, "+path, read(t, path), s.disks[i].Bytes)
	}

	s.interruptRepair(t, paths, filepath.Join(dir, "forward"))
	_, err = scrub.Files(t.Context(), paths, s.options, scrub.Journal{Off: true})
	check(t, err)
	for i, path := range paths {
		expectSame(t, "finished, "+path, read(t, path), s.want[i])
	}
}

func TestLeopardFiles(t *testing.T) {
	for _, c := range []struct {
		matrix       shard.Matrix
		data, parity int
	}{
		{matrix: shard.Leopard8, data: 20, parity: 10},
		{matrix: shard.Leopard16, data: 5, parity: 6},
		{matrix: shard.Vandermonde, data: 290, parity: 10}, // which stands for Leopard16
	} {
		s := full(t, c.matrix, c.data, c.parity, 2*sector+64)
		copy(s.disks[1].Bytes[5:], rstest.NewRand(2).Bytes(sector))
		s.disks[2].Bytes = s.disks[2].Bytes[:sector+33] // within a granule
		s.disks[c.data].Bytes = nil
		dir, paths := s.writeFiles(t)

		report, err := scrub.Files(t.Context(), paths, s.options, scrub.Journal{Path: filepath.Join(dir, "journal")})
		check(t, err)
		if report.Status != scrub.Repaired {
			t.Fatalf("%v: the status is %s, want %s: %s", c, report.Status, scrub.Repaired, report.Summary)
		}
		for i, path := range paths {
			expectSame(t, fmt.Sprintf("%v: shard %d", c, i), read(t, path), s.want[i])
		}

		if c.data < 200 {
			wrong := s.options
			wrong.Matrix = shard.Cauchy
			_, err = scrub.Files(t.Context(), paths, wrong, scrub.Journal{Off: true})
			expectMention(t, err, c.matrix.String())
		}
		s.options.Offset = 100
		_, err = scrub.Files(t.Context(), paths, s.options, scrub.Journal{Off: true})
		expectMention(t, err, "must be multiples of 64")
	}
}
