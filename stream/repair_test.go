package stream

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/block"
)

const burst = 64 * kib

// The tests below sample the places of bursts. This one covers them all, for
// every shape of block that a Writer makes from 1 MiB of data or more.
func TestBurstBound(t *testing.T) {
	ceilDiv := func(a, b int) int { return (a + b - 1) / b }
	for columns := ceilDiv(mib, 223); columns <= block.MaxColumns; columns++ {
		l := block.NewLayout(columns*223, DefaultParity)
		// A burst touches pieces of one strip that begin up to 1,027 bytes before it.
		perBurst := ceilDiv(burst+block.StripColumns+block.CheckSize-1, l.RowSize())
		bursts := ceilDiv(l.Size(), mib)
		if columns >= fullColumns {
			// Such a block can start anywhere, and a burst can run into it.
			bursts = ceilDiv(l.Size()+burst, mib) + 1
		}
		if bursts*perBurst > DefaultParity {
			t.Fatalf("%d columns: %d bursts erase up to %d pieces of a strip each, want at most %d in all",
				columns, bursts, perBurst, DefaultParity)
		}
	}
}

func TestOneBurstPerMiB(t *testing.T) {
	slow(t)
	for _, length := range []int{mib, 1_830_000, 2*fullData + 1, 3*fullData + 560_000} {
		data := randomBytes(2, length)
		stored := encode(t, data)
		places := map[string]func(cell int) int{
			"first bytes": func(int) int { return 0 },
			"last bytes":  func(int) int { return mib },
			"pairs":       func(cell int) int { return (cell + 1) % 2 * (mib - burst) },
			"other pairs": func(cell int) int { return cell % 2 * (mib - burst) },
			"overhanging": func(cell int) int { return (cell + 1) % 2 * (mib - 1) },
			"block seams": func(cell int) int {
				nextSeam := (cell*mib/fullStored + 1) * fullStored
				return max(0, nextSeam-burst/2-cell*mib) % mib
			},
			"random": func(cell int) int { return newRand(cell + length).IntN(mib) },
		}
		for name, place := range places {
			t.Run(fmt.Sprint(length, " ", name), func(t *testing.T) {
				noisy, zeroed := bytes.Clone(stored), bytes.Clone(stored)
				for cell := 0; cell*mib < len(stored); cell++ {
					start := min(cell*mib+place(cell), len(stored)-burst)
					spoil(noisy, start, burst)
					clear(zeroed[start:][:burst])
				}
				wantRepaired(t, noisy, data)
				wantRepaired(t, zeroed, data, WithConcurrency(3))
			})
		}
	}
}

func TestRepetitiveData(t *testing.T) {
	for name, data := range map[string][]byte{
		"zeros":        make([]byte, 3*shortData),
		"equal pieces": bytes.Repeat(randomBytes(3, 128), 3*223),
		"magic":        bytes.Repeat([]byte(block.Magic), 3*shortData/len(block.Magic)),
	} {
		t.Run(name, func(t *testing.T) {
			_, b := shortBlocks(t, data)
			damaged := join(b...)
			clear(damaged[:3800])
			copy(damaged[shortStored+1000:], b[1][1132:][:3800])
			wantRepaired(t, damaged, data)
			wantDamage(t, join(b[0], b[2]), data[:shortData], Missing)
			wantDamage(t, join(b[0], b[1], b[1], b[2]), data[:2*shortData], Repeated)
		})
	}
}

// A misdirected write leaves a burst that is made of valid pieces and headers.
func TestBurstOfRealBlocks(t *testing.T) {
	slow(t)
	data := randomBytes(4, 2*fullData)
	stored := encode(t, data)
	other := encode(t, randomBytes(5, 2*fullData))
	end := len(stored) - burst
	for name, c := range map[string]struct {
		to   int
		from []byte
	}{
		"another stream's start":   {0, other},
		"another stream's end":     {end, other[end:]},
		"another stream's seam":    {fullStored - 1000, other[fullStored-1000:]},
		"second block over first":  {0, stored[fullStored:]},
		"first block over second":  {fullStored, stored},
		"start over end":           {end, stored},
		"end over start":           {0, stored[end:]},
		"end over middle":          {fullStored + mib, stored[end:]},
		"nearly the end, over end": {end, stored[end-16*kib:]},
		"newer header":             {0, join(forge(stored, func(b []byte) { b[specVersionAt] = 2 }), other[64:])},
	} {
		t.Run(name, func(t *testing.T) {
			damaged := bytes.Clone(stored)
			copy(damaged[c.to:], c.from[:burst])
			wantRepaired(t, damaged, data)
		})
	}
}

func TestNoise(t *testing.T) {
	lengths := []int{0, 1, 300, 20_000}
	if !testing.Short() {
		lengths = append(lengths, mib, 2*fullData+1)
	}
	for _, length := range lengths {
		data := randomBytes(6, length)
		stored := encode(t, data)
		for i, b := range kernels.Available() {
			stats := wantRepaired(t, withNoise(stored, 0.01, i), data, WithBackend(b), WithConcurrency(i))
			wantEqual(t, fmt.Sprintf("bytes changed, of %d on %v", length, b), stats.Changed, int64(len(stored)/100))
		}
	}
}

func TestEveryHeaderAndCheckIsHit(t *testing.T) {
	data := randomBytes(7, shortData)
	damaged := encode(t, data)
	l := block.NewLayout(len(data), DefaultParity)
	for n := range l.Copies() {
		spoil(damaged, l.CopyOffset(n)+4, 8) // the magic too
	}
	for row := range l.Rows {
		spoil(damaged, l.Offset(row, 0)+l.Columns, block.CheckSize)
	}
	wantRepaired(t, damaged, data)
}

func TestAnyOneHeaderIsEnough(t *testing.T) {
	data := randomBytes(8, 1000)
	stored := encode(t, data)
	l := block.NewLayout(len(data), DefaultParity)
	for kept := range l.Copies() {
		damaged := bytes.Clone(stored)
		for n := range l.Copies() {
			if n != kept {
				spoil(damaged, l.CopyOffset(n), block.HeaderSize)
			}
		}
		wantRepaired(t, damaged, data)
	}
}

func TestEveryByteIsWatched(t *testing.T) {
	for _, length := range []int{0, 50, 64*223 - 5} {
		data := randomBytes(9, length)
		stored := encode(t, data)
		step := 1
		if testing.Short() || length > 50 {
			step += len(stored) / 40
		}
		for i := 0; i < len(stored); i += step {
			stats := wantRepaired(t, spoiled(stored, i, 1), data)
			wantEqual(t, fmt.Sprintf("bytes changed, for byte %d of %d", i, len(stored)), stats.Changed, 1)
		}
	}
}

func TestRuinedParityIsNoticed(t *testing.T) {
	for _, length := range []int{300, shortData} {
		data := randomBytes(19, length)
		l := block.NewLayout(length, DefaultParity)
		wantRepaired(t, spoil(encode(t, data), l.Offset(l.DataRows, 0), 30*l.RowSize()), data)
	}
}

// This is the rare fate of a codeword at 1% noise, brought about on purpose.
func TestOneCodewordWithTooManyErrors(t *testing.T) {
	data := randomBytes(10, shortData)
	stored := encode(t, data)
	l := block.NewLayout(len(data), DefaultParity)
	damaged := withNoise(stored, 0.01, 1)
	for row := 5; row < l.Rows; row += 11 {
		i := l.Offset(row, 0) + 77
		damaged[i] = ^stored[i]
	}
	wantRepaired(t, damaged, data)
}

func TestParityBuysBursts(t *testing.T) {
	for _, parity := range []int{2, 7, 32, 128} {
		data := randomBytes(11, 100*(255-parity))
		stored := encode(t, data, WithParity(parity))
		l := block.NewLayout(len(data), parity)
		wantRepaired(t, spoiled(stored, 0, l.Offset(parity, 0)), data)
		e := wantDamage(t, spoiled(stored, 0, l.Offset(parity+1, 0)), nil, Corrupt)
		want := DamageError{Cause: Corrupt, Length: int64(len(data)), InputLength: int64(len(stored))}
		wantEqual(t, "the damage", e, want)
	}
}

// Each strip has all the erasures that it can bear, in rows of its own.
func TestStripsWithDifferentErasures(t *testing.T) {
	for _, parity := range []int{2, 8, 32} {
		data := randomBytes(18, 1100*(255-parity))
		stored := encode(t, data, WithParity(parity))
		l := block.NewLayout(len(data), parity)
		for strip := range l.Strips {
			for i := range parity {
				spoil(stored, l.Offset(3*i+strip, strip), l.Width(strip))
			}
		}
		stats := wantRepaired(t, stored, data, WithConcurrency(2))
		wantEqual(t, fmt.Sprint("bytes changed at parity ", parity), stats.Changed, int64(1100*parity))
	}
}

// With little parity most hopeless codewords decode, to the wrong data.
func TestMiscorrectionIsCaught(t *testing.T) {
	for _, length := range []int{200, 5000, 20_000} {
		data := randomBytes(12, length)
		damaged := encode(t, data, WithParity(2))
		l := block.NewLayout(length, 2)
		for row := range 3 {
			spoil(damaged, l.Offset(10*row, 0), l.Columns)
		}
		wantDamage(t, damaged, nil, Corrupt)
		wantSalvaged(t, damaged, data)
	}
}

func TestSalvageKeepsIntactPieces(t *testing.T) {
	data := randomBytes(13, 3*shortData)
	stored := encodeInBlocks(t, data, shortData)
	damaged := spoiled(stored, shortStored+5000, 10_000)
	e := wantDamage(t, damaged, data[:shortData], Corrupt)
	wantEqual(t, "the damage", e, DamageError{
		Cause:       Corrupt,
		Offset:      shortData,
		Length:      shortData,
		InputOffset: shortStored,
		InputLength: shortStored,
	})
	wantAtMost(t, "bytes lost to the burst", wantSalvaged(t, damaged, data), 10_000)
	wantEqual(t, "the stats of salvage", salvage(damaged).stats, Stats{Blocks: 3, Failed: 1})
	wantSalvaged(t, withNoise(stored, 0.05, 1), data)
}

func TestInsertionsAndDeletionsAreRepaired(t *testing.T) {
	slow(t)
	data := randomBytes(14, 2*fullData)
	stored := encode(t, data)
	places := []int{100, mib, fullStored - 20_000, fullStored - 10, fullStored, fullStored + 10, len(stored) - 20_000}
	for _, at := range places {
		for _, n := range []int{1, 15_000} {
			t.Run(fmt.Sprint(n, " at ", at), func(t *testing.T) {
				wantRepaired(t, join(stored[:at], randomBytes(15, n), stored[at:]), data)
				wantRepaired(t, join(stored[:at], stored[at+n:]), data)
			})
		}
	}
}

func TestSalvageFindsBlocksAfterAShift(t *testing.T) {
	data := randomBytes(16, 5*shortData)
	stored := encodeInBlocks(t, data, shortData)
	const at = shortStored + 9000
	for _, n := range []int{7000, shortStored, 2*shortStored + 1} {
		lost := wantSalvaged(t, join(stored[:at], stored[at+n:]), data)
		wantAtMost(t, fmt.Sprint("bytes lost to a deletion of ", n), lost, int64(n+shortData))
		wantRepaired(t, join(stored[:at], randomBytes(17, n), stored[at:]), data)
	}
	if testing.Short() {
		return
	}
	for _, n := range []int{maxInsertion, 3 * block.MaxSize} {
		lost := wantSalvaged(t, join(stored[:at], randomBytes(17, n), stored[at:]), data)
		wantAtMost(t, fmt.Sprint("bytes lost to an insertion of ", n), lost, shortData)
	}
}
