package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

func TestAResumedCopy(t *testing.T) {
	slow(t)
	for _, length := range []int{1_900_000, 3*fullData + 5} {
		data := randomBytes(50, length)
		stored := encode(t, data)
		for _, c := range [][2]int{{200_000, 4000}, {65_856 + 64, 64}, {1_500_000, 500_000}, {fullStored + 10, 20}, {fullStored + 70_000, mib}, {2*fullStored - 100, 1_900_000}} {
			if at, overlap := c[0], c[1]; at < len(stored) {
				t.Run(fmt.Sprint(length, c), func(t *testing.T) { wantRepaired(t, join(stored[:at], stored[at-overlap:]), data) })
			}
		}
	}
}

// The same bytes are a resumed copy of one stream, and what a deletion leaves of two.
func TestAnOverlapHasTwoExplanations(t *testing.T) {
	data := randomBytes(49, 200_000)
	for name, stored := range map[string][]byte{"one block": encode(t, data), "five": flushed(t, data, 40_000, 40_000, 40_000, 40_000)} {
		blockEnd := len(encode(t, data[:40_000]))
		for _, at := range []int{2 * blockEnd, 2*blockEnd + 30, 130_000, 170_000} {
			for _, overlap := range []int{4000, len(stored)/4 - 1, len(stored) / 4, len(stored) / 3} {
				input := join(stored[:at], stored[at-overlap:])
				r := must(NewReader(bytes.NewReader(input)))
				got, err := io.ReadAll(r)
				damage, _ := errors.AsType[*DamageError](err)
				refused, long := damage != nil && damage.Cause == Overlapping, overlap >= len(stored)/4
				switch {
				case !bytes.Equal(got, data):
					t.Errorf("%s, %d at %d: got %d bytes and %v, want the data", name, overlap, at, len(got), err)
				case refused != long:
					t.Errorf("%s, %d at %d: got %v; want a refusal: %v", name, overlap, at, err, long)
				case !long && r.Repeated() != int64(overlap):
					t.Errorf("%s, %d at %d: Repeated is %d", name, overlap, at, r.Repeated())
				}
				if errs := (&edited{bytes: input}).readEveryWay(t, data, stored); (errs[1] != nil) != long || (errs[2] != nil) != long {
					t.Errorf("%s, %d at %d: ReaderAt and Repair gave %v; want a refusal: %v", name, overlap, at, errs[1:], long)
				}
			}
		}
	}

	// Other bytes of that length have only one.
	stored := encode(t, data)
	wantRepaired(t, join(stored[:100_000], randomBytes(48, len(stored)/3), stored[100_000:]), data)
}

// A wrong byte in a last header can look like one inserted or deleted.
func TestAWrongByteAtAStreamsEnd(t *testing.T) {
	data := randomBytes(47, 1000)
	stored := encode(t, data)
	for at := len(stored) - input.MaxEdit - 2; at < len(stored); at++ {
		for _, b := range stored[len(stored)-input.MaxEdit-3:] {
			if damaged := join(stored[:at], []byte{b}, stored[at+1:]); b != stored[at] {
				wantRepaired(t, damaged, data)
				wantRepaired(t, join(damaged, stored), join(data, data))
				wantRepaired(t, join(damaged, spoiled(stored, 0, block.HeaderSize)), join(data, data))
			}
		}
	}
}

func TestSalvageKeepsBothOfTwoIdenticalStreams(t *testing.T) {
	data := randomBytes(51, 200_000)
	stored := encode(t, data)
	if lost := wantSalvaged(t, join(stored[:190_000], stored[60_000:]), join(data, data)); lost > 75_000 {
		t.Errorf("lost %d bytes, want at most those that were deleted", lost)
	}

	// Two identical streams, of which the first is cut, are not one that was resumed.
	_, b := shortBlocks(t, randomBytes(53, 2*shortData))
	if got := decode(join(b[0], b[1][:9000], b[0], b[1])); got.err == nil {
		t.Errorf("%d bytes with no error", len(got.data))
	}
}

func TestOneByteDeletedOrInserted(t *testing.T) {
	for _, length := range []int{5, 1000, 14_000, 200_000} {
		data := randomBytes(54, length)
		stored := encode(t, data)
		step := 1 + len(stored)/rstest.Rounds(400)
		for at := 1; at < len(stored)-1; at++ {
			if nearEdge := at < 80 || at > len(stored)-80; at%step != 0 && (!nearEdge || testing.Short() && at%8 != 1) {
				continue
			}
			t.Run(fmt.Sprint(length, " at ", at), func(t *testing.T) {
				if !bytes.Equal(stored[at+1:], stored[at:len(stored)-1]) { // or it is the last that is gone
					wantRepaired(t, join(stored[:at], stored[at+1:]), data)
					wantRepaired(t, join(stored[:at], stored[at+1:], stored), join(data, data))
				}
				wantRepaired(t, join(stored[:at], []byte{stored[at] + stored[at-1] + 1}, stored[at:]), data)
			})
		}
	}
}

func TestAShiftAmidNoise(t *testing.T) {
	data := randomBytes(55, 200_000)
	noisy := withNoise(encode(t, data), 0.005, 1)
	for at := 1000; at < len(noisy)-1000; at += len(noisy) / rstest.Rounds(40) {
		wantRepaired(t, join(noisy[:at], noisy[at+3:]), data)
	}
}

func onDisk(stored []byte, bad ...int) (*faults.Disk, io.ReadSeeker) {
	d := &faults.Disk{Bytes: stored, Bad: bad}
	return d, io.NewSectionReader(d, 0, int64(len(stored)))
}

func TestUnreadableSectors(t *testing.T) {
	for name, data := range map[string][]byte{"random": randomBytes(56, 300_000), "zeros": make([]byte, 300_000)} {
		stored := encode(t, data)
		for _, bad := range [][]int{{0}, {3}, {15, 16, 17}, {len(stored) / faults.Sector}} {
			d, src := onDisk(stored, bad...)
			r := must(NewReader(src))
			got, err := io.ReadAll(r)
			if err != nil || !bytes.Equal(got, data) || r.Stats().Repaired != 1 || d.Failed > 2*len(bad) {
				t.Errorf("%s, sectors %v: %v, %+v, %d failed reads", name, bad, err, r.Stats(), d.Failed)
			}
		}
	}

	data := randomBytes(57, 300_000)
	stored := encode(t, data)
	_, src := onDisk(join(make([]byte, 1000), stored), 2)
	must(src.Seek(1000, io.SeekStart))
	if got, err := io.ReadAll(must(NewReader(src))); err != nil || !bytes.Equal(got, data) {
		t.Errorf("from an offset: %v", err)
	}
	d, src := onDisk(stored)
	if must(io.ReadAll(must(NewReader(src)))); d.Reads > 4 {
		t.Errorf("a sound disk took %d reads", d.Reads)
	}
	d, src = onDisk(stored, 9)
	d.Err = syscall.ENXIO
	if _, err := io.ReadAll(must(NewReader(src))); !errors.Is(err, syscall.ENXIO) || d.Failed != 1 {
		t.Errorf("a lost device gave %v after %d failed reads", err, d.Failed)
	}

	// Where it cannot seek, salvage keeps what came before.
	_, src = onDisk(stored, 50)
	var lost int64
	got, err := io.ReadAll(must(NewReader(struct{ io.Reader }{src}, WithSalvage(func(e *DamageError) { lost += e.Length }))))
	if !errors.Is(err, syscall.EIO) || len(got) != len(data) || !bytes.Equal(got[:200_000], data[:200_000]) || lost > 100_000 {
		t.Errorf("%d bytes, %d lost, and %v", len(got), lost, err)
	}
}

type deadDisk struct{ reads int }

func (d *deadDisk) ReadAt([]byte, int64) (int, error) {
	d.reads++
	return 0, syscall.EIO
}

func TestADeadDiskIsGivenUp(t *testing.T) {
	var d deadDisk
	_, err := io.ReadAll(must(NewReader(io.NewSectionReader(&d, 0, 1<<50), WithSalvage(func(*DamageError) {}))))
	if !errors.Is(err, syscall.EIO) || d.reads > 20_000 {
		t.Errorf("%v after %d reads", err, d.reads)
	}
}

func TestTextModeIsNamed(t *testing.T) {
	stored := string(encode(t, randomBytes(58, 100_000)))
	var latin1, utf16 strings.Builder
	for _, b := range []byte(stored) {
		latin1.WriteRune(rune(b))
		utf16.Write([]byte{b, 0})
	}
	for want, inputs := range map[string][]string{
		"line ends":     {strings.ReplaceAll(stored, "\n", "\r\n")},
		"character set": {latin1.String(), strings.ToValidUTF8(stored, "\ufffd"), "\xff\xfe" + utf16.String()},
	} {
		for _, input := range inputs {
			for _, err := range []error{decode([]byte(input)).err, salvage([]byte(input)).err} {
				if !errors.Is(err, ErrFormat) || !strings.Contains(err.Error(), want) {
					t.Errorf("%.12q: %v", input, err)
				}
			}
		}
	}
}

// An edited stream knows its bad sectors.
type edited struct {
	bytes []byte
	bad   []int
}

// edit damages n bytes at an offset, in one of six ways.
func (e *edited) edit(rng *rand.Rand, at, n int) {
	n = min(n, len(e.bytes)-at)
	switch b := e.bytes; rng.IntN(6) {
	case 0:
		spoil(b, at, n)
	case 1:
		e.bytes = slices.Insert(b, at, randomBytes(byte(at), n)...)
	case 2:
		e.bytes = slices.Delete(b, at, at+n)
	case 3:
		e.bytes = slices.Insert(b, at+n, bytes.Clone(b[at:at+n])...)
	case 4:
		copy(b[at:], join(b[at+n/2:at+n], b[at:at+n/2]))
	default:
		for sector := at/faults.Sector + 1; (sector+1)*faults.Sector <= at+n; sector++ {
			e.bad = append(e.bad, sector)
		}
	}
}

// readEveryWay returns what the Reader, the ReaderAt and Repair make of an input.
func (e *edited) readEveryWay(t *testing.T, data, stored []byte) (errs [3]error) {
	var got [3]bytes.Buffer
	d, src := onDisk(e.bytes, e.bad...)
	var pipe io.Reader = src
	if e.bad == nil && len(e.bytes)%2 == 0 {
		pipe = iotest.HalfReader(src)
	}
	_, errs[0] = io.Copy(&got[0], must(NewReader(pipe)))
	x, err := NewReaderAt(d, int64(len(e.bytes)))
	if errs[1] = err; err == nil {
		_, errs[1] = io.Copy(&got[1], io.NewSectionReader(x, 0, x.Size()))
	}
	_, src = onDisk(e.bytes, e.bad...)
	_, errs[2] = Repair(&got[2], src)
	for i, want := range [][]byte{data, data, stored} {
		known := errors.Is(errs[i], rsmend.ErrUncorrectable) || errors.Is(errs[i], ErrFormat)
		if !bytes.HasPrefix(want, got[i].Bytes()) || errs[i] == nil && got[i].Len() < len(want) || errs[i] != nil && !known {
			t.Fatalf("reader %d gave %d bytes of %d, or wrong ones, with %v", i, got[i].Len(), len(want), errs[i])
		}
	}
	return errs
}

// flushed returns a stream with blocks of the given lengths.
func flushed(t testing.TB, data []byte, lengths ...int) []byte {
	var out bytes.Buffer
	w := must(NewWriter(&out))
	for _, n := range lengths {
		must(w.Write(data[:n]))
		if data = data[n:]; w.Flush() != nil {
			t.Fatal("Flush failed")
		}
	}
	if must(w.Write(data)); w.Close() != nil {
		t.Fatal("Close failed")
	}
	return out.Bytes()
}

// The manual's limit: in a block, one edit of up to a ninth of its size, or below 14 kB
// a twentieth of its data, and not in the first or last 64 bytes of a stream.
func TestEditsWithinTheLimits(t *testing.T) {
	for seed := range rstest.Rounds(600) {
		rng := newRand(seed)
		var lengths []int
		total := 0
		for range 1 + rng.IntN(4) {
			lengths = append(lengths, 500+rng.IntN(1<<(10+rng.IntN(10))))
			if seed%100 == 99 {
				lengths[len(lengths)-1] = fullData
			}
			total += lengths[len(lengths)-1]
		}
		data := randomBytes(byte(seed), total)
		if seed%5 == 0 {
			clear(data[:total*9/10])
		}
		stored := flushed(t, data, lengths[:len(lengths)-1]...)
		e, end := edited{bytes: bytes.Clone(stored)}, len(stored)
		for _, length := range slices.Backward(lengths) {
			l := block.NewLayout(length, DefaultParity)
			most := l.Size() / 9
			if !l.HasChecks() {
				most = length / 20
			}
			end -= l.Size()
			if n := 1 + rng.IntN(most); e.bad == nil {
				e.edit(rng, end+64+rng.IntN(l.Size()-128-n), n)
			}
		}
		t.Run(fmt.Sprint(seed, lengths), func(t *testing.T) {
			if errs := e.readEveryWay(t, data, stored); errs != [3]error{} {
				t.Error(errs)
			}
		})
	}
}

func TestEditsPastTheLimits(t *testing.T) {
	failed := 0
	for seed := range rstest.Rounds(1500) {
		rng := newRand(seed)
		block := 1 + rng.IntN(1<<(4+rng.IntN(13)))
		lengths := slices.Repeat([]int{block}, rng.IntN(8))
		data := randomBytes(byte(seed), block*len(lengths)+rng.IntN(2*block))
		stored := flushed(t, data, lengths...)
		e := edited{bytes: bytes.Clone(stored)}
		for n := rng.IntN(4); n >= 0 && len(e.bytes) > 0; n-- {
			e.edit(rng, rng.IntN(len(e.bytes)), 1+rng.IntN(1+len(stored)>>rng.IntN(6)))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if checkReaders(t, e.bytes); e.readEveryWay(t, data, stored)[0] != nil {
				failed++
			}
		})
	}
	if failed < rstest.Rounds(1500)/4 {
		t.Errorf("only %d were past the limits", failed)
	}
}

// Twins are streams with the same first block. A hole over their join must not make one of them.
func TestAHoleBetweenTwins(t *testing.T) {
	a, b := randomBytes(60, 30_000), randomBytes(61, 50_000)
	copy(b, a[:7])
	first := flushed(t, a, 7, len(a)-7)
	for name, second := range map[string][]byte{"identical": first, "different": flushed(t, b, 7, len(b)-7)} {
		for _, hole := range [][2]int{{len(first) - 128, 192}, {100, len(first)}, {167, len(first)}, {len(first) - 3000, 4096}} {
			damaged := join(first, second)
			clear(damaged[hole[0]:][:hole[1]])
			if got := decode(damaged); got.err == nil {
				t.Errorf("%s, hole %v: %d bytes with no error", name, hole, len(got.data))
			}
			if _, err := Repair(io.Discard, bytes.NewReader(damaged)); err == nil {
				t.Errorf("%s, hole %v: Repair succeeded", name, hole)
			}
		}
	}
}
