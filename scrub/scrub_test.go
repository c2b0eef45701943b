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
		if shards = append(shards, scrub.Shard{Name: fmt.Sprint("s", i), Size: int64(len(d.Bytes)), Writer: d}); d.Bytes != nil {
			shards[i].Reader = d
		}
	}
	return scrub.Run(ctx, shards, s.options)
}

func (s *stripe) wrote() bool {
	return slices.ContainsFunc(s.disks, func(d *faults.Disk) bool { return d.Written > 0 })
}

// expect requires a status and some text in the report. Repaired must mean right, and
// the others that nothing was written.
func (s *stripe) expect(t *testing.T, status scrub.Status, text string) *scrub.Report {
	t.Helper()
	r, err := s.run(t.Context())
	check(t, err)
	lines := strings.Join(r.Lines(), "\n")
	right := slices.EqualFunc(s.disks, s.want, func(d *faults.Disk, want []byte) bool { return bytes.Equal(d.Bytes, want) })
	if r.Status != status || !strings.Contains(lines, text) || status == scrub.Repaired && !right || status != scrub.Repaired && s.wrote() {
		t.Fatalf("want %s and %q; right: %v, wrote: %v\n%s", status, text, right, s.wrote(), lines)
	}
	return r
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
	if r := s.expect(t, scrub.Repaired, "s10 (shard 10): corrupt"); r.Unchecked != nil || r.Shards[1].Written > sector {
		t.Errorf("%+v", r)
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
	if check(t, err); !slices.Equal(r.Uncorrectable, []scrub.Range{{Offset: sector, Length: sector}}) || !bytes.Equal(s.disks[3].Bytes, updated[3]) ||
		!bytes.Equal(s.disks[7].Bytes, s.want[7]) || !bytes.Equal(s.disks[8].Bytes, s.want[8]) {
		t.Errorf("%v", r.Lines())
	}
}

func TestTheEndOfADoubtIsNoSpeck(t *testing.T) {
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
	s.disks[0].Bad, s.disks[5].Bad = []int{0, 255, 256, 259}, []int{0, 7}
	s.garble(2, 255*sector, 257*sector)
	s.options.Repair = false
	s.expect(t, scrub.Repairable, "s0 (shard 0): unreadable: 12,298 bytes in 0-4095, 1044480-1052671, 1060864-1060873")

	s.options.Repair, s.disks[0].Failed = true, 0
	s.expect(t, scrub.Repaired, "")
	if d := s.disks[0]; len(d.Bad) > 0 || d.Failed > 4+3 { // each sector once, and the large reads that met them
		t.Errorf("sectors %v are left, after %d failed reads", d.Bad, d.Failed)
	}

	s.disks[0].Bad, s.disks[0].Err = []int{3}, syscall.ENXIO
	s.options.Repair = false
	s.expect(t, scrub.Repairable, "s0 (shard 0): lost: "+syscall.ENXIO.Error())

	// The other shards are repaired without it.
	s.options.Repair = true
	s.garble(2, 9*sector, 10*sector)
	r, err := s.run(t.Context())
	if err == nil || r == nil || r.Status != scrub.Failed {
		t.Fatalf("a lost device gave %+v and %v, want Failed and an error", r, err)
	}
	if s.disks[0].Written > 0 || !bytes.Equal(s.disks[2].Bytes, s.want[2]) {
		t.Errorf("want s2 repaired and s0 left alone; got %q", r.Lines())
	}

	if merged, err := scrub.Merge(s.options, r); err != nil || merged.Status != scrub.Failed {
		t.Errorf("merged, that is %+v with error %v; want Failed", merged, err)
	}

	// What the lost device might have settled is not beyond repair.
	for _, i := range []int{1, 2, 3} {
		s.garble(i, 20*sector, 21*sector)
	}
	if r, err := s.run(t.Context()); !errors.Is(err, syscall.ENXIO) || r.Status != scrub.Failed {
		t.Errorf("got %+v and %v, want Failed and the device's error", r, err)
	}

	s.disks[0].Err = errors.New("the token has expired")
	if _, err := s.run(t.Context()); !errors.Is(err, s.disks[0].Err) || s.wrote() {
		t.Errorf("a reader's own error gave %v", err)
	}
}

func TestAStrangerIsNotCalledRepairable(t *testing.T) {
	s := full(t, shard.Vandermonde, 4, 2, 2*sector)
	s.disks[1].Bytes = rstest.NewRand(9).Bytes(sector)
	for _, s.options.Repair = range []bool{false, true} {
		if _, err := s.run(t.Context()); !errors.Is(err, scrub.ErrMistake) {
			t.Errorf("with Repair %v: got %v, want ErrMistake", s.options.Repair, err)
		}
	}
}

func TestParityOfAnotherMatrix(t *testing.T) {
	for _, used := range [][]int{{9 * sector, 9 * sector, 9 * sector, 9 * sector}, {9 * sector, 100, 0, 0}, {4, 4, 4, 4}} {
		// No matrix here has these rows, though Jerasure has the first.
		s := newStripe(t, shard.SnapRAID, 3, 9*sector, used...)
		s.store(append(s.want[:5:5], s.want[6]))
		if s.options.Parity, s.options.Matrix = 2, shard.Vandermonde; used[1] > 100 {
			s.expect(t, scrub.Uncorrectable, "")
		}
		s.options.Matrix, s.options.Salvage = shard.Jerasure, true
		s.expect(t, scrub.Uncorrectable, "a matrix that is not known")
		s.options.Offset, s.options.Length = 0, sector
		s.expect(t, scrub.Uncorrectable, "--suspect 5")
	}

	s := full(t, shard.RAID6, 4, 2, 9*sector)
	s.options.Matrix = shard.Jerasure
	if _, err := s.run(t.Context()); !errors.Is(err, scrub.ErrMistake) || !strings.Contains(err.Error(), "fit --matrix raid6") || s.wrote() {
		t.Errorf("RAID-6 as Jerasure gave %v", err)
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
	s.want[2], s.want[3], s.want[4], s.want[5] = s.want[2][:5000], nil, nil, []byte{}
	s.store(s.want)
	s.expect(t, scrub.Uncorrectable, "use --zero-pad")
	s.options.ZeroPad = true
	if r := s.expect(t, scrub.Clean, ""); r.Shards[2].State != scrub.Padded || r.Shards[3].State != scrub.Padded {
		t.Errorf("%+v", r.Shards)
	}
	s.garble(2, 4000, 5000)
	s.disks[7].Bytes = nil
	s.expect(t, scrub.Repaired, "")
	s.disks[2].Bytes = s.disks[2].Bytes[:1000]
	s.expect(t, scrub.Repaired, "")
	s.disks[1].Bytes = nil
	s.expect(t, scrub.Repaired, "")

	// A later range leaves no hole.
	s.disks[1].Bytes, s.options.Offset = s.disks[1].Bytes[:1000], sector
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

	s.disks[0].Bytes, s.disks[1].Bytes, s.disks[2].Bytes = nil, nil, nil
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
	s.options.Offset, s.options.Header = 0, 8
	s.expect(t, scrub.Repaired, "in 8-499")
}

func TestProgressAndCancelling(t *testing.T) {
	s := full(t, shard.Vandermonde, 2, 2, 3<<20)
	s.garble(0, 2<<20, 2<<20+10)
	ctx, cancel := context.WithCancel(t.Context())
	s.options.Progress = func(bool, int64, int64) { cancel() }
	if _, err := s.run(ctx); !errors.Is(err, context.Canceled) || s.wrote() {
		t.Errorf("a cancelled scrub gave %v", err)
	}
	var calls []string
	s.options.Progress = func(repairing bool, done, total int64) {
		calls = append(calls, fmt.Sprint(repairing, done>>20, total>>20))
	}
	s.expect(t, scrub.Repaired, "")
	if want := []string{"false 4 12", "false 8 12", "false 12 12", "true 4 4"}; !slices.Equal(calls, want) {
		t.Errorf("progress was %q", calls)
	}
}

func TestNothingIsWrittenWithoutEveryWriter(t *testing.T) {
	s := full(t, shard.Vandermonde, 2, 4, 100)
	s.garble(0, 0, 10)
	shards := []scrub.Shard{{Reader: s.disks[0], Size: 100, Writer: s.disks[0]}, {}}
	for _, d := range s.disks[2:] {
		shards = append(shards, scrub.Shard{Reader: d, Size: 100})
	}
	if _, err := scrub.Run(t.Context(), shards, s.options); err == nil || !strings.Contains(err.Error(), "shard 1 needs repair") || s.wrote() {
		t.Errorf("got %v", err)
	}
}

func TestAnotherTaskRebuildsAMissingFileMeanwhile(t *testing.T) {
	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "s0"), filepath.Join(dir, "s1")}
	check(t, os.WriteFile(paths[0], []byte("firstlast"), 0o666))
	o := scrub.Options{Data: 1, Parity: 1, Offset: 5, Repair: true}
	o.Progress = func(bool, int64, int64) { check(t, os.WriteFile(paths[1], []byte("first"), 0o666)) }
	r, err := scrub.Files(t.Context(), paths, o, scrub.Journal{Off: true})
	check(t, err)
	if got, err := os.ReadFile(paths[1]); string(got) != "first" || r.Status != scrub.Repairable {
		t.Errorf("%s; the other task's file holds %q; error %v", r.Status, got, err)
	}
}

// Cancelling stops a repair between two chunks, as a kill might.
func TestEitherSideOfAnInterruptedRepair(t *testing.T) {
	s, dir := full(t, shard.Vandermonde, 2, 3, 3<<20), t.TempDir()
	s.garble(0, 100, 3<<20)
	s.disks[1].Bytes = s.disks[1].Bytes[:1000]
	var paths []string
	for i, d := range s.disks {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i)))
		check(t, os.WriteFile(paths[i], d.Bytes, 0o666))
	}
	holds := func(i int, want []byte) bool {
		got, err := os.ReadFile(paths[i])
		return err == nil && bytes.Equal(got, want)
	}
	for _, side := range []string{"back", "forward"} {
		ctx, cancel := context.WithCancel(t.Context())
		o, journal := s.options, scrub.Journal{Path: filepath.Join(dir, side)}
		o.Progress = func(repairing bool, _, _ int64) {
			if repairing {
				cancel()
			}
		}
		_, err := scrub.Files(ctx, paths, o, journal)
		if cancel(); !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), journal.Path) || holds(0, s.disks[0].Bytes) {
			t.Fatalf("the repair gave %v", err)
		}
		if side == "back" {
			if _, err = scrub.Undo(t.Context(), journal.Path, false); err != nil || !holds(0, s.disks[0].Bytes) || !holds(1, s.disks[1].Bytes) {
				t.Fatalf("not undone: %v", err)
			}
		} else if _, err = scrub.Files(t.Context(), paths, s.options, scrub.Journal{Off: true}); err != nil || !holds(0, s.want[0]) || !holds(1, s.want[1]) {
			t.Fatalf("not finished: %v", err)
		}
	}
}

func TestLeopardFiles(t *testing.T) {
	for _, c := range []struct {
		matrix       shard.Matrix
		data, parity int
	}{{shard.Leopard8, 20, 10}, {shard.Leopard16, 5, 6}, {shard.Vandermonde, 290, 10}} {
		s, dir := full(t, c.matrix, c.data, c.parity, 2*sector+64), t.TempDir()
		var paths []string
		for i, b := range s.want {
			paths = append(paths, filepath.Join(dir, fmt.Sprint(i)))
			if b = bytes.Clone(b); i == 1 {
				copy(b[5:], rstest.NewRand(2).Bytes(sector))
			} else if i == 2 {
				b = b[:sector+33] // within a granule
			}
			if i != c.data {
				check(t, os.WriteFile(paths[i], b, 0o666))
			}
		}
		report, err := scrub.Files(t.Context(), paths, s.options, scrub.Journal{Path: filepath.Join(dir, "journal")})
		if check(t, err); report.Status != scrub.Repaired {
			t.Fatalf("%v: %s", c, report.Summary)
		}
		for i, path := range paths {
			if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, s.want[i]) {
				t.Errorf("%v: shard %d is wrong: %v", c, i, err)
			}
		}
		wrong := s.options
		if wrong.Matrix = shard.Cauchy; c.data < 200 {
			if _, err := scrub.Files(t.Context(), paths, wrong, scrub.Journal{Off: true}); err == nil || !strings.Contains(err.Error(), c.matrix.String()) {
				t.Errorf("%v under another matrix: %v", c, err)
			}
		}
		s.options.Offset = 100
		if _, err := scrub.Files(t.Context(), paths, s.options, scrub.Journal{Off: true}); err == nil {
			t.Errorf("%v: an offset within a granule is taken", c)
		}
	}
}
