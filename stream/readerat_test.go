package stream

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/faults"
	"github.com/rsmend/rsmend/internal/rstest"
)

func openAt(stored []byte, opts ...Option) (*ReaderAt, error) {
	return NewReaderAt(bytes.NewReader(stored), int64(len(stored)), opts...)
}

func TestReaderAtContract(t *testing.T) {
	data := randomBytes(70, 3000)
	a := flushed(t, data, 100, 100, 100, 100, 1, 700)
	stored := join(encode(t, nil), spoiled(a, 0, 70), a, encode(t, nil), encode(t, data[:5], WithParity(9)))
	x := must(openAt(stored))
	if err := iotest.TestReader(io.NewSectionReader(x, 0, x.Size()), join(data, data, data[:5])); err != nil {
		t.Error(err)
	}
	n, err := x.ReadAt(make([]byte, 10), 6000)
	wantEqual(t, "the count of a read past the end", n, 5)
	wantError(t, "a read past the end", err, io.EOF)

	size := int64(len(a))
	want := []Segment{
		{InputLength: 128, Parity: 32},
		{Length: 3000, InputOffset: 128, InputLength: size, Parity: 32},
		{Offset: 3000, Length: 3000, InputOffset: 128 + size, InputLength: size, Parity: 32},
		{Offset: 6000, InputOffset: 128 + 2*size, InputLength: 128, Parity: 32},
		{Offset: 6000, Length: 5, InputOffset: 256 + 2*size, InputLength: 142, Parity: 9},
	}
	if !slices.Equal(x.Segments(), want) {
		t.Errorf("got segments %+v, want %+v", x.Segments(), want)
	}

	_, err = x.ReadAt(nil, -1)
	wantSomeError(t, "a negative offset", err)
	_, err = new(ReaderAt).ReadAt(nil, 0)
	wantSomeError(t, "a zero ReaderAt", err)
	_, err = openAt([]byte("hello"))
	wantError(t, "opening text", err, ErrFormat)
	_, err = openAt(nil)
	wantError(t, "opening nothing", err, io.ErrUnexpectedEOF)
}

func TestASmallReadCostsABlockOrTwo(t *testing.T) {
	const blocks = 200
	data := randomBytes(71, blocks*shortData)
	plain := encodeInBlocks(t, data, shortData)
	var lengths []int
	for i := range blocks - 1 {
		lengths = append(lengths, shortData-i%7*1000)
	}
	lengths = append(lengths, 300_000, 200_000)
	damaged := bytes.Clone(plain)
	for i := 0; i < blocks; i += 10 {
		spoil(damaged, i*shortStored-1000, 3000)
	}
	half := len(data) / 2
	for name, c := range map[string]struct {
		stored []byte
		toOpen int // the most bytes that NewReaderAt may read
	}{
		"plain":   {plain, 3000},
		"joined":  {join(encodeInBlocks(t, data[:half], shortData), encodeInBlocks(t, data[half:], shortData/2)), 6000},
		"flushed": {flushed(t, data, lengths...), 200 * blocks},
		"noisy":   {withNoise(plain, 0.01, 1), 3000},
		"bursts":  {damaged, 8 * shortStored},
		"shifted": {join(plain[:1_000_000], plain[1_000_100:4_000_000], plain[3_990_000:]), 8 * shortStored},
	} {
		t.Run(name, func(t *testing.T) {
			d := &faults.Disk{Bytes: c.stored}
			x := must(NewReaderAt(d, int64(len(c.stored))))
			wantEqual(t, "Size", x.Size(), int64(len(data)))
			wantAtMost(t, "bytes read to open it", d.Delivered, c.toOpen)
			got := make([]byte, 10)
			for _, i := range newRand(1).Perm(blocks * 8 / 10)[:rstest.Rounds(blocks*8/10)] {
				at := i*shortData + 77
				what := fmt.Sprint("the read at ", at)
				d.Delivered = 0
				_, err := x.ReadAt(got, int64(at))
				mustSucceed(t, what, err)
				wantBytes(t, what, got, data[at:][:10])
				wantAtMost(t, "input for "+what, d.Delivered, 2*shortStored+3*readStep)
			}
		})
	}
}

// Logs that start with the same flushed line have the same id.
func TestJoinedStreamsWithOneID(t *testing.T) {
	first := randomBytes(72, 3000)
	second := randomBytes(73, 9000)
	copy(second, first[:100])
	stored := join(
		flushed(t, first, slices.Repeat([]int{100}, 30)...),
		flushed(t, second, slices.Repeat([]int{100}, 80)...),
	)
	x := must(openAt(stored))
	got, err := io.ReadAll(io.NewSectionReader(x, 0, x.Size()))
	mustSucceed(t, "reading", err)
	wantBytes(t, "the data", got, join(first, second))
}

func TestReaderAtDamage(t *testing.T) {
	data := randomBytes(74, 12*shortData)
	_, a := shortBlocks(t, data)
	_, sibling := shortBlocks(t, spoiled(data, 5*shortData, 1))
	with := func(i int, block []byte) []byte { return join(join(a[:i]...), block, join(a[i+1:]...)) }
	for name, c := range map[string]struct {
		stored []byte
		bad    int // the block that cannot be read
	}{
		"corrupt":         {with(6, spoiled(a[6], 5000, 10_000)), 6},
		"destroyed":       {with(6, make([]byte, shortStored)), 6},
		"first destroyed": {with(0, make([]byte, shortStored)), 0},
		"dropped":         {with(6, nil), 6},
		"spliced":         {with(6, sibling[6]), 6},
	} {
		var lost int64
		strict := must(openAt(c.stored))
		lenient := must(openAt(c.stored, WithSalvage(func(e *DamageError) { lost += e.Length })))
		got := make([]byte, shortData)
		for _, i := range newRand(2).Perm(12) {
			what := fmt.Sprintf("%s, block %d", name, i)
			want := data[i*shortData:][:shortData]
			_, err := strict.ReadAt(got, int64(i*shortData))
			switch {
			case i == c.bad:
				wantError(t, what, err, rsmend.ErrUncorrectable)
			case name == "spliced" && i == 7 && err != nil:
				// It does not link to the spliced block, and may be refused.
			default:
				wantError(t, what, err, nil)
				wantBytes(t, what, got, want)
			}

			what += ", with salvage"
			lost = 0
			_, err = lenient.ReadAt(got, int64(i*shortData))
			wantError(t, what, err, nil)
			if i == c.bad {
				wantAtLeast(t, what+", bytes lost", lost, 1)
			}
			if lost == 0 {
				wantBytes(t, what, got, want)
			}
		}
	}
}

func TestOffsetsAfterABreakAreRefused(t *testing.T) {
	data := randomBytes(75, 3*shortData)
	a := encodeInBlocks(t, data, shortData)
	for name, c := range map[string]struct {
		stored []byte
		good   int // bytes of data before the break
	}{
		"truncated":        {a[:2*shortStored], 2 * shortData},
		"junk after":       {join(a, []byte("\n")), len(data)},
		"stream destroyed": {join(a, make([]byte, 500), a), len(data)},
		"start destroyed":  {join(a, make([]byte, shortStored+500), a[shortStored:]), len(data)},
	} {
		t.Run(name, func(t *testing.T) {
			x := must(openAt(c.stored))
			got := make([]byte, x.Size())
			n, err := x.ReadAt(got, 0)
			wantBytes(t, "the data", got[:n], data[:c.good-1])
			wantError(t, "reading", err, rsmend.ErrUncorrectable)

			reports := 0
			x = must(openAt(c.stored, WithSalvage(func(*DamageError) { reports++ })))
			n, err = x.ReadAt(got, 0)
			mustSucceed(t, "salvage", err)
			wantEqual(t, "bytes salvaged", n, len(got))
			wantAtLeast(t, "reports", reports, 1)
			wantBytes(t, "the salvaged data beside a Reader's", got, salvage(c.stored).data)
		})
	}
}

func TestReaderAtIsSafeToShare(t *testing.T) {
	data := randomBytes(76, 12*shortData)
	x := must(openAt(withNoise(encodeInBlocks(t, data, shortData), 0.001, 1), WithConcurrency(2)))
	var wg sync.WaitGroup
	for seed := range 8 {
		wg.Go(func() {
			rng := newRand(seed)
			for range rstest.Rounds(100) {
				got := make([]byte, rng.IntN(2*shortData))
				at := rng.IntN(len(data) - len(got))
				what := fmt.Sprintf("%d bytes at %d", len(got), at)
				_, err := x.ReadAt(got, int64(at))
				wantError(t, what, err, nil)
				wantBytes(t, what, got, data[at:][:len(got)])
			}
		})
	}
	wg.Wait()
}
