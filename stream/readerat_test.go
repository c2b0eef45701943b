package stream

import (
	"bytes"
	"errors"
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
	if n, err := x.ReadAt(make([]byte, 10), 6000); n != 5 || !errors.Is(err, io.EOF) {
		t.Errorf("a read past the end gave %d and %v", n, err)
	}
	size := int64(len(a))
	want := []Segment{
		{InputLength: 128, Parity: 32}, {Length: 3000, InputOffset: 128, InputLength: size, Parity: 32},
		{Offset: 3000, Length: 3000, InputOffset: 128 + size, InputLength: size, Parity: 32},
		{Offset: 6000, InputOffset: 128 + 2*size, InputLength: 128, Parity: 32},
		{Offset: 6000, Length: 5, InputOffset: 256 + 2*size, InputLength: 142, Parity: 9},
	}
	if !slices.Equal(x.Segments(), want) {
		t.Errorf("the segments are %+v", x.Segments())
	}
	_, negative := x.ReadAt(nil, -1)
	_, zero := new(ReaderAt).ReadAt(nil, 0)
	_, text := openAt([]byte("hello"))
	_, empty := openAt(nil)
	if negative == nil || zero == nil || !errors.Is(text, ErrFormat) || !errors.Is(empty, io.ErrUnexpectedEOF) {
		t.Error(negative, zero, text, empty)
	}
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
		toOpen int
	}{
		"plain":   {plain, 3000},
		"joined":  {join(encodeInBlocks(t, data[:half], shortData), encodeInBlocks(t, data[half:], shortData/2)), 6000},
		"flushed": {flushed(t, data, lengths...), 200 * blocks},
		"noisy":   {withNoise(plain, 0.01, 1), 3000},
		"bursts":  {damaged, 8 * shortStored},
		"shifted": {join(plain[:1_000_000], plain[1_000_100:4_000_000], plain[3_990_000:]), 8 * shortStored},
	} {
		d := &faults.Disk{Bytes: c.stored}
		x := must(NewReaderAt(d, int64(len(c.stored))))
		if x.Size() != int64(len(data)) || d.Delivered > c.toOpen {
			t.Errorf("%s: the size is %d, after reading %d bytes", name, x.Size(), d.Delivered)
		}
		got := make([]byte, 10)
		for _, i := range newRand(1).Perm(blocks * 8 / 10)[:rstest.Rounds(blocks*8/10)] {
			at := i*shortData + 77
			d.Delivered = 0
			if _, err := x.ReadAt(got, int64(at)); err != nil || !bytes.Equal(got, data[at:][:10]) || d.Delivered > 2*shortStored+3*readStep {
				t.Fatalf("%s: at %d: %v, after reading %d bytes", name, at, err, d.Delivered)
			}
		}
	}
}

// Logs that start with the same flushed line have the same id.
func TestJoinedStreamsWithOneID(t *testing.T) {
	first, second := randomBytes(72, 3000), randomBytes(73, 9000)
	copy(second, first[:100])
	stored := join(flushed(t, first, slices.Repeat([]int{100}, 30)...), flushed(t, second, slices.Repeat([]int{100}, 80)...))
	x := must(openAt(stored))
	if got, err := io.ReadAll(io.NewSectionReader(x, 0, x.Size())); err != nil || !bytes.Equal(got, join(first, second)) {
		t.Errorf("%d bytes, %v", len(got), err)
	}
}

func TestReaderAtDamage(t *testing.T) {
	data := randomBytes(74, 12*shortData)
	_, a := shortBlocks(t, data)
	_, sibling := shortBlocks(t, spoiled(data, 5*shortData, 1))
	with := func(i int, block []byte) []byte { return join(join(a[:i]...), block, join(a[i+1:]...)) }
	for name, c := range map[string]struct {
		stored   []byte
		from, to int // the blocks that cannot be read
	}{
		"corrupt":         {with(6, spoiled(a[6], 5000, 10_000)), 6, 7},
		"destroyed":       {with(6, make([]byte, shortStored)), 6, 7},
		"first destroyed": {with(0, make([]byte, shortStored)), 0, 1},
		"dropped":         {with(6, nil), 6, 7},
		"spliced":         {with(6, sibling[6]), 6, 7},
	} {
		var lost int64
		strict, lenient := must(openAt(c.stored)), must(openAt(c.stored, WithSalvage(func(e *DamageError) { lost += e.Length })))
		got := make([]byte, shortData)
		for _, i := range newRand(2).Perm(12) {
			want, bad := data[i*shortData:][:shortData], c.from <= i && i < c.to
			_, err := strict.ReadAt(got, int64(i*shortData))
			if errors.Is(err, rsmend.ErrUncorrectable) != bad && (name != "spliced" || i != 7) || err == nil && !bytes.Equal(got, want) {
				t.Errorf("%s: block %d: %v", name, i, err)
			}
			lost = 0
			if _, err = lenient.ReadAt(got, int64(i*shortData)); err != nil || bad && lost == 0 || lost == 0 && !bytes.Equal(got, want) {
				t.Errorf("%s: block %d, with salvage: %v, %d lost", name, i, err, lost)
			}
		}
	}
}

func TestOffsetsAfterABreakAreRefused(t *testing.T) {
	data := randomBytes(75, 3*shortData)
	a := encodeInBlocks(t, data, shortData)
	for name, c := range map[string]struct {
		stored []byte
		good   int
	}{
		"truncated":        {a[:2*shortStored], 2 * shortData},
		"junk after":       {join(a, []byte("\n")), len(data)},
		"stream destroyed": {join(a, make([]byte, 500), a), len(data)},
		"start destroyed":  {join(a, make([]byte, shortStored+500), a[shortStored:]), len(data)},
	} {
		x := must(openAt(c.stored))
		got := make([]byte, x.Size())
		if n, err := x.ReadAt(got, 0); n != c.good-1 || !bytes.Equal(got[:n], data[:n]) || !errors.Is(err, rsmend.ErrUncorrectable) {
			t.Errorf("%s: %d bytes, %v", name, n, err)
		}
		reports := 0
		x = must(openAt(c.stored, WithSalvage(func(*DamageError) { reports++ })))
		if n, err := x.ReadAt(got, 0); n != len(got) || err != nil || reports == 0 || !bytes.Equal(got, salvage(c.stored).data) {
			t.Errorf("%s, with salvage: %d bytes, %v, %d reports", name, n, err, reports)
		}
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
				if _, err := x.ReadAt(got, int64(at)); err != nil || !bytes.Equal(got, data[at:][:len(got)]) {
					t.Errorf("%d bytes at %d: %v", len(got), at, err)
				}
			}
		})
	}
	wg.Wait()
}
