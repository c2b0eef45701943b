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
		for _, c := range []struct{ at, overlap int }{
			{200_000, 4000},
			{65_856 + 64, 64},
			{1_500_000, 500_000},
			{fullStored + 10, 20},
			{fullStored + 70_000, mib},
			{2*fullStored - 100, 1_900_000},
		} {
			if c.at >= len(stored) {
				continue
			}
			t.Run(fmt.Sprint(length, c), func(t *testing.T) {
				wantRepaired(t, join(stored[:c.at], stored[c.at-c.overlap:]), data)
			})
		}
	}
}

// The same bytes are a resumed copy of one stream, and what a deletion leaves of two.
func TestAnOverlapHasTwoExplanations(t *testing.T) {
	data := randomBytes(49, 200_000)
	for name, stored := range map[string][]byte{
		"one block": encode(t, data),
		"five":      flushed(t, data, 40_000, 40_000, 40_000, 40_000),
	} {
		blockEnd := len(encode(t, data[:40_000]))
		for _, at := range []int{2 * blockEnd, 2*blockEnd + 30, 130_000, 170_000} {
			for _, overlap := range []int{4000, len(stored)/4 - 1, len(stored) / 4, len(stored) / 3} {
				t.Run(fmt.Sprint(name, ", ", overlap, " at ", at), func(t *testing.T) {
					testOverlap(t, data, stored, at, overlap)
				})
			}
		}
	}

	// Other bytes of that length have only one.
	stored := encode(t, data)
	wantRepaired(t, join(stored[:100_000], randomBytes(48, len(stored)/3), stored[100_000:]), data)
}

func testOverlap(t *testing.T, data, stored []byte, at, overlap int) {
	resumed := join(stored[:at], stored[at-overlap:])
	r := must(NewReader(bytes.NewReader(resumed)))
	got, err := io.ReadAll(r)
	wantBytes(t, "the data", got, data)

	var want error
	if overlap >= len(stored)/4 {
		want = rsmend.ErrUncorrectable
		wantCause(t, err, Overlapping)
	} else {
		wantEqual(t, "Repeated", r.Repeated(), int64(overlap))
	}
	(&edited{bytes: resumed}).readEveryWay(t, data, stored).want(t, want)
}

// A wrong byte in a last header can look like one inserted or deleted.
func TestAWrongByteAtAStreamsEnd(t *testing.T) {
	data := randomBytes(47, 1000)
	stored := encode(t, data)
	for at := len(stored) - input.MaxEdit - 2; at < len(stored); at++ {
		for _, b := range stored[len(stored)-input.MaxEdit-3:] {
			if b == stored[at] {
				continue
			}
			damaged := join(stored[:at], []byte{b}, stored[at+1:])
			wantRepaired(t, damaged, data)
			wantRepaired(t, join(damaged, stored), join(data, data))
			wantRepaired(t, join(damaged, spoiled(stored, 0, block.HeaderSize)), join(data, data))
		}
	}
}

func TestSalvageKeepsBothOfTwoIdenticalStreams(t *testing.T) {
	data := randomBytes(51, 200_000)
	stored := encode(t, data)
	lost := wantSalvaged(t, join(stored[:190_000], stored[60_000:]), join(data, data))
	wantAtMost(t, "bytes lost, which should be only those deleted", lost, 75_000)

	// Two identical streams, of which the first is cut, are not one that was resumed.
	_, b := shortBlocks(t, randomBytes(53, 2*shortData))
	wantSomeError(t, "a cut stream and its twin", decode(join(b[0], b[1][:9000], b[0], b[1])).err)
}

func TestOneByteDeletedOrInserted(t *testing.T) {
	for _, length := range []int{5, 1000, 14_000, 200_000} {
		data := randomBytes(54, length)
		stored := encode(t, data)
		step := 1 + len(stored)/editRounds(400)
		for at := 1; at < len(stored)-1; at++ {
			nearEdge := at < 80 || at > len(stored)-80
			sampledAtEdge := !testing.Short() || at%24 == 1
			sampled := at%step == 0 || (nearEdge && sampledAtEdge)
			if !sampled {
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
			t.Run(fmt.Sprint(name, bad), func(t *testing.T) {
				d, src := onDisk(stored, bad...)
				r := must(NewReader(src))
				got, err := io.ReadAll(r)
				mustSucceed(t, "reading", err)
				wantBytes(t, "the data", got, data)
				wantEqual(t, "blocks repaired", r.Stats().Repaired, 1)
				wantAtMost(t, "failed reads", d.Failed, 2*len(bad))
			})
		}
	}

	data := randomBytes(57, 300_000)
	stored := encode(t, data)
	t.Run("from an offset", func(t *testing.T) {
		_, src := onDisk(join(make([]byte, 1000), stored), 2)
		must(src.Seek(1000, io.SeekStart))
		got, err := io.ReadAll(must(NewReader(src)))
		mustSucceed(t, "reading", err)
		wantBytes(t, "the data", got, data)
	})
	t.Run("a sound disk", func(t *testing.T) {
		d, src := onDisk(stored)
		must(io.ReadAll(must(NewReader(src))))
		wantAtMost(t, "reads", d.Reads, 4)
	})
	t.Run("a lost device", func(t *testing.T) {
		d, src := onDisk(stored, 9)
		d.Err = syscall.ENXIO
		_, err := io.ReadAll(must(NewReader(src)))
		wantError(t, "reading", err, syscall.ENXIO)
		wantEqual(t, "failed reads", d.Failed, 1)
	})
	t.Run("salvage keeps what came before, if it cannot seek", func(t *testing.T) {
		_, src := onDisk(stored, 50)
		var lost int64
		r := must(NewReader(struct{ io.Reader }{src}, WithSalvage(func(e *DamageError) { lost += e.Length })))
		got, err := io.ReadAll(r)
		wantError(t, "reading", err, syscall.EIO)
		wantEqual(t, "bytes read", len(got), len(data))
		wantBytes(t, "what came before", got[:min(len(got), 200_000)], data[:200_000])
		wantAtMost(t, "bytes lost", lost, 100_000)
	})
}

type deadDisk struct{ reads int }

func (d *deadDisk) ReadAt([]byte, int64) (int, error) {
	d.reads++
	return 0, syscall.EIO
}

func TestADeadDiskIsGivenUp(t *testing.T) {
	var d deadDisk
	_, err := io.ReadAll(must(NewReader(io.NewSectionReader(&d, 0, 1<<50), ignoreLosses)))
	wantError(t, "reading", err, syscall.EIO)
	wantAtMost(t, "reads", d.reads, 20_000)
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
		for _, text := range inputs {
			for _, err := range []error{decode([]byte(text)).err, salvage([]byte(text)).err} {
				wantError(t, fmt.Sprintf("%.12q", text), err, ErrFormat)
				wantMention(t, err, want)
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
	b := e.bytes
	switch rng.IntN(6) {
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

// readErrors are what each way of reading ended with.
type readErrors struct{ reader, readerAt, repair error }

func (errs readErrors) want(t *testing.T, want error) {
	t.Helper()
	wantError(t, "Reader", errs.reader, want)
	wantError(t, "ReaderAt", errs.readerAt, want)
	wantError(t, "Repair", errs.repair, want)
}

// readEveryWay gives the input to a Reader, a ReaderAt and Repair, and checks that none gives a wrong byte.
func (e *edited) readEveryWay(t *testing.T, data, stored []byte) (errs readErrors) {
	var got bytes.Buffer
	d, src := onDisk(e.bytes, e.bad...)
	var pipe io.Reader = src
	if e.bad == nil && len(e.bytes)%2 == 0 {
		pipe = iotest.HalfReader(src)
	}
	_, errs.reader = io.Copy(&got, must(NewReader(pipe)))
	wantAllOrDamage(t, "Reader", got.Bytes(), errs.reader, data)

	got.Reset()
	var x *ReaderAt
	x, errs.readerAt = NewReaderAt(d, int64(len(e.bytes)))
	if errs.readerAt == nil {
		_, errs.readerAt = io.Copy(&got, io.NewSectionReader(x, 0, x.Size()))
	}
	wantAllOrDamage(t, "ReaderAt", got.Bytes(), errs.readerAt, data)

	got.Reset()
	_, src = onDisk(e.bytes, e.bad...)
	_, errs.repair = Repair(&got, src)
	wantAllOrDamage(t, "Repair", got.Bytes(), errs.repair, stored)
	return errs
}

// wantAllOrDamage checks that got is all of want, or else a prefix of it with an error that damage explains.
func wantAllOrDamage(t *testing.T, what string, got []byte, err error, want []byte) {
	t.Helper()
	if err == nil {
		wantBytes(t, what, got, want)
		return
	}
	wantPrefix(t, what, got, want)
	if !errors.Is(err, ErrFormat) {
		wantError(t, what, err, rsmend.ErrUncorrectable)
	}
}

// The manual's limit: in a block, one edit of up to a ninth of its size, or below 14 kB
// a twentieth of its data, and not in the first or last 64 bytes of a stream.
func TestEditsWithinTheLimits(t *testing.T) {
	for seed := range editRounds(600) {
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
		e := edited{bytes: bytes.Clone(stored)}
		end := len(stored)
		for _, length := range slices.Backward(lengths) {
			l := block.NewLayout(length, DefaultParity)
			most := l.Size() / 9
			if !l.HasChecks() {
				most = length / 20
			}
			end -= l.Size()
			n := 1 + rng.IntN(most)
			if e.bad == nil { // a later edit would move the bad sectors
				e.edit(rng, end+64+rng.IntN(l.Size()-128-n), n)
			}
		}
		t.Run(fmt.Sprint(seed, lengths), func(t *testing.T) {
			e.readEveryWay(t, data, stored).want(t, nil)
		})
	}
}

func TestEditsPastTheLimits(t *testing.T) {
	failed := 0
	for seed := range editRounds(1500) {
		rng := newRand(seed)
		length := 1 + rng.IntN(1<<(4+rng.IntN(13)))
		lengths := slices.Repeat([]int{length}, rng.IntN(8))
		data := randomBytes(byte(seed), length*len(lengths)+rng.IntN(2*length))
		stored := flushed(t, data, lengths...)
		e := edited{bytes: bytes.Clone(stored)}
		for n := rng.IntN(4); n >= 0 && len(e.bytes) > 0; n-- {
			e.edit(rng, rng.IntN(len(e.bytes)), 1+rng.IntN(1+len(stored)>>rng.IntN(6)))
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkReaders(t, e.bytes)
			errs := e.readEveryWay(t, data, stored)
			if errs.reader != nil {
				failed++
			}
		})
	}
	wantAtLeast(t, "inputs that were past the limits", failed, editRounds(1500)/4)
}

// Twins are streams with the same first block. A hole over their join must not make one of them.
func TestAHoleBetweenTwins(t *testing.T) {
	a, b := randomBytes(60, 30_000), randomBytes(61, 50_000)
	copy(b, a[:7])
	first := flushed(t, a, 7, len(a)-7)
	for name, second := range map[string][]byte{"identical": first, "different": flushed(t, b, 7, len(b)-7)} {
		for _, hole := range []struct{ at, length int }{
			{len(first) - 128, 192}, {100, len(first)}, {167, len(first)}, {len(first) - 3000, 4096},
		} {
			t.Run(fmt.Sprint(name, hole), func(t *testing.T) {
				damaged := join(first, second)
				clear(damaged[hole.at:][:hole.length])
				wantSomeError(t, "Reader", decode(damaged).err)
				_, err := Repair(io.Discard, bytes.NewReader(damaged))
				wantSomeError(t, "Repair", err)
			})
		}
	}
}

// editRounds returns n, or a thirtieth of it under -short. Following an edit is slow under
// emulation, and little of it depends on the processor.
func editRounds(n int) int {
	if testing.Short() {
		return n / 30
	}
	return n
}
