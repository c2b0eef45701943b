package vec_test

// The trials of the kernels. guard_test.go says how they are run.
//
// A product such as b.IntN(2)*b.IntN(n) is 0 half of the time, where 0 is a case of its own.

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"slices"
	"testing"
	"unsafe"

	"github.com/rsmend/rsmend/internal/vec"
)

var (
	oneField  = []int{0x11d}
	allFields = []int{0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x187}
)

// Sizes run past the widest unrolled loop, with every tail after it.
const everyTail = 4*64 + 2*64 + 1

func (b *testbed) spare() *vec.Spare {
	return (*vec.Spare)(b.scratchRows(len(vec.Spare{})))
}

func TestGather(t *testing.T) {
	agree(t, oneField, vec.MinPitch, 5*vec.MinPitch, func(b *testbed, n int) {
		b.Gather(b.rows(n), b.bytes(n*vec.Lanes), b.spare())
	})
}

func TestScatter(t *testing.T) {
	agree(t, oneField, vec.MinPitch, 2*vec.Lanes+1, func(b *testbed, n int) {
		pitch := n + b.IntN(2)*b.IntN(40)
		rows := b.scratch(n * vec.Lanes) // the assembly may clear some
		copy(rows, b.Bytes(len(rows)))
		b.Scatter(b.bytes((vec.Lanes-1)*pitch+n), pitch, asRows(rows), b.spare())
	})
}

func TestUnionAndNonZero(t *testing.T) {
	agree(t, oneField, 1, 9, func(b *testbed, n int) {
		rows := b.rows(n)
		lanes := make([]uint64, n+1) // the last must stay 0
		b.NonZero(lanes, rows)
		b.result(append(lanes, b.Union(rows))...)
	})
}

func TestRebase(t *testing.T) {
	agree(t, oneField, 1, 70, func(b *testbed, n int) {
		room := max(n, (n+13)/16*16) // the least that Rebase accepts
		b.Rebase(b.rows(room), n)
		moments := b.scratchRows(room)
		copy(moments, b.rows(n))
		b.RebaseMoments(moments, n)
		b.watch(vec.Bytes(moments[:n]))
	})
}

func TestMultiply(t *testing.T) {
	agree(t, oneField, 1, 13, func(b *testbed, n int) {
		inputs := 1 + b.IntN(9)
		stride := 1 + b.IntN(3)
		p := b.NewProduct(n, inputs+b.IntN(2), b.randomMap)
		p.Table().Place(b.scratch)
		b.Multiply(b.rows((n+3)/4*4), p, b.rows((inputs-1)*stride+1), stride, inputs)
	})
}

func TestMoments(t *testing.T) {
	agree(t, oneField, 1, 12, func(b *testbed, n int) {
		const block = vec.MomentsBlock
		count := 8 * n
		groups := (count + block - 1) / block
		blocks := 1 + b.IntN(3)
		outputs := groups * block
		if count <= block/2 {
			outputs = block / 2
		}
		points := vec.NewPoints(b.Perm(blocks * block))
		maps := b.maps(blocks * (2*block + groups - 2))
		for i := range b.IntN(block + 1) { // so that some quarters have no weights
			maps[i] = vec.Identity
		}
		transform := b.NewMoments(count, maps)
		transform.Table().Place(b.scratch)
		b.Moments(b.rows(outputs), transform, b.rows(blocks*block), &points, b.scratch(1), b.spare())

		var sources vec.Sources
		which := make([]int, blocks*block)
		for p := range which {
			which[p] = b.IntN(2)
		}
		sources.Set([][]byte{b.bytes(vec.Lanes + n), b.bytes(vec.Lanes + n)}, which, 0, vec.Lanes+n)
		b.MomentsAt(b.rows(outputs), transform, &sources, n*b.IntN(2), b.spare())
	})
}

func (b *testbed) state() *vec.State {
	rows := b.scratchRows(len(vec.State{}))
	clear(rows)
	return (*vec.State)(rows)
}

func TestKeyEquation(t *testing.T) {
	agree(t, allFields, 1, 12, func(b *testbed, r int) {
		s := b.state()
		most := b.IntN(r+1) * b.IntN(2)
		fewest := b.IntN(most + 1)
		for l := range vec.Lanes {
			s[vec.Erased][l] = byte(fewest + b.IntN(most-fewest+1))
		}
		locator := b.rows(r + 1) // no lane can outgrow it
		syndromes := b.rows(r)
		length := b.BerlekampMassey(s, locator, syndromes, b.scratchRows(2*r+1), fewest, most)
		b.result(uint64(length))
		b.watch(s[vec.Errors][:])
	})
}

func TestValues(t *testing.T) {
	agree(t, allFields, 1, 9, func(b *testbed, n int) {
		b.Newton(b.rows(n+b.IntN(3)), b.rows(n))
		b.Substitute(b.rows(n), b.rows(n))
		b.TimesRows(b.rows(n), b.rows(n))

		s := b.state() // in which some lanes will fail and some will not
		for _, input := range []int{vec.Errors, vec.Allowed, vec.Roots} {
			s[input] = vec.Row(b.Symbols(vec.Lanes, 4))
		}
		b.watch(s[vec.Failed][:])
		b.watch(s[vec.Changed][:])
		b.Settle(s, b.rows(n), b.rows(n))
		b.Discard(b.rows(n), &s[vec.Failed])
	})
}

func TestTranslate(t *testing.T) {
	agree(t, oneField, 1, 16, func(b *testbed, pages int) {
		b.Translate(b.rows(3), b.rows(3), vec.NewLookup(b.Symbols(16*pages, 256)))
	})
}

func TestPatch(t *testing.T) {
	agree(t, oneField, 1, 17, func(b *testbed, n int) {
		used := 1 + b.IntN(vec.Lanes)
		lanes := vec.NewOffsets(b.Perm(used))
		places := vec.NewOffsets(b.Perm(256))
		b.Patch(b.bytes(used+255), &lanes, &places, b.rows(n), b.rows(n))
	})
}

func (b *testbed) search(points int) *vec.Search {
	wanted := make([]bool, points)
	for p := range wanted {
		wanted[p] = b.IntN(5) > 0
	}
	return b.NewSearch(wanted, b.randomMap(0, 0))
}

func (b *testbed) marks() *vec.Bits { return (*vec.Bits)(b.rows(len(vec.Bits{}))) }

func TestChien(t *testing.T) {
	agree(t, oneField, 1, 35, func(b *testbed, count int) {
		const block = vec.EvaluateBlock
		groups := (count-1)/block + 1 + b.IntN(2)
		s := b.search(1 + b.IntN(256))
		transform := b.NewEvaluation(groups*block, b.maps(s.Points()/block*(block+groups-2)))
		transform.Table().Place(b.scratch)
		b.Chien(b.marks(), s, transform, b.rows(max(block, count)), count)
		b.ZeroBits(b.marks(), s, b.rows(s.Points()))
	})
}

func TestRoots(t *testing.T) {
	agree(t, oneField, 1, 40, func(b *testbed, n int) {
		// One byte in so many keeps all its bits. Most of the rest keep none, and some keep one.
		marks := b.marks()
		oneIn := 1 + b.IntN(30)
		all := vec.Bytes(marks[:])
		for i := range all {
			if b.IntN(oneIn) > 0 {
				rarelyOne := b.IntN(8) / 7
				all[i] &= byte(rarelyOne << b.IntN(8))
			}
		}
		waits := vec.Row(b.Symbols(vec.Lanes, 1<<b.IntN(4)))
		dst := b.rows(n)
		points := 256>>b.IntN(4) - b.IntN(9)
		b.Roots(dst, marks, b.search(points), &waits, b.IntN(3), b.spare())
	})
}

// pairSyndromes are the input of SolvePairs: checks syndromes, each of count rows.
type pairSyndromes struct {
	rows          []vec.Row
	checks, count int
}

// at returns syndrome j of a lane, where the lanes are numbered through all the rows.
func (s pairSyndromes) at(j, lane int) *byte {
	return &s.rows[j*s.count+lane/vec.Lanes][lane%vec.Lanes]
}

// plant sets s to the syndromes of at most so many errors in each lane, at some of locators.
func (b *testbed) plant(s pairSyndromes, errors int, locators []byte) {
	f := b.Field
	clear(s.rows)
	for lane := range s.count * vec.Lanes {
		for range b.IntN(errors + 1) {
			x := locators[b.IntN(len(locators))]
			value := byte(b.IntN(f.Size()))
			for j := range s.checks {
				*s.at(j, lane) ^= b.ToWork.Of(f.Mul(value, f.Pow(x, j)))
			}
		}
	}
}

func (b *testbed) pairs(count int) []vec.Pair {
	memory := b.scratch(count * int(unsafe.Sizeof(vec.Pair{})))
	return unsafe.Slice((*vec.Pair)(unsafe.Pointer(&memory[0])), count)
}

func TestPairs(t *testing.T) {
	agree(t, []int{0x7, 0x13, 0x11d, 0x187}, 2, 7, func(b *testbed, checks int) {
		size := b.Field.Size()
		errors := min(checks/2, 1+b.IntN(4), 2)
		count := 1 + b.IntN(4)
		var locators, inWork []byte
		for _, x := range b.Perm(size - 1)[:size-2] { // one is no member
			locators = append(locators, byte(x+1))
			inWork = append(inWork, b.ToWork.Of(byte(x+1)))
		}
		members := vec.NewMembers(inWork)
		s := pairSyndromes{rows: b.rows(checks * count), checks: checks, count: count}
		b.plant(s, errors, locators)

		pairs := b.pairs(count)
		solved := b.SolvePairs(pairs, s.rows, count, checks, errors, members)
		if solved != count {
			b.t.Fatalf("solved %d rows of planted errors, want all %d", solved, count)
		}
		maps := b.NewTable(b.maps(2))
		maps.Place(b.scratch)
		lanes := make([]uint64, count)
		b.Pick(b.bytes(count*vec.Lanes), lanes, pairs, inWork[0], &maps, 1)
		b.result(lanes...)
		b.result(uint64(crc32.ChecksumIEEE(fmt.Append(nil, pairs))))

		planted := slices.Clone(s.rows)
		for range 40 { // one lane of anything
			lane := b.IntN(count * vec.Lanes)
			for j := range checks {
				*s.at(j, lane) = b.ToWork.Of(byte(b.IntN(3) * b.IntN(size) % size))
			}
			b.result(uint64(b.SolvePairs(pairs, s.rows, count, checks, errors, members)))
			copy(s.rows, planted)
		}
	})
}

func (b *testbed) word() *vec.Word {
	memory := b.scratch(int(unsafe.Sizeof(vec.Word{})+63) &^ 63)
	w := (*vec.Word)(unsafe.Pointer(&memory[0]))
	*w = vec.Word{}
	return w
}

func TestSolveWord(t *testing.T) {
	trial := func(b *testbed, r int) {
		f := b.Field
		w := b.word()
		for range 5 {
			points := b.Perm(f.Size())
			erased := b.bytes(b.IntN(2) * b.IntN(min(r, f.Size())+1))
			for k := range erased {
				erased[k] = byte(points[k])
			}
			syndromes := b.bytes(r)
			clear(syndromes)
			errors := b.IntN((r-len(erased))/2 + 3) // up to two too many
			for _, x := range points[:min(f.Size(), len(erased)+errors)] {
				term := byte(b.IntN(f.Size()))
				for j := range syndromes {
					syndromes[j] ^= term
					term = f.Mul(term, byte(x))
				}
			}
			locator, evaluator, ok := b.SolveWord(w, syndromes, erased)
			b.watch(fmt.Append(nil, locator, evaluator, ok))
		}
	}
	agree(t, []int{0x7, 0x25, 0x11d}, 1, 50, trial)
	agree(t, oneField, 254, 255, trial)
}

func TestRuns(t *testing.T) {
	agree(t, oneField, 1, vec.Lanes, func(b *testbed, run int) {
		lane := b.IntN(vec.Lanes - run + 1)
		pitch := run + b.IntN(3)
		rows := b.rows(3)
		memory := b.bytes(2*pitch + run)

		// The runs are copied into the rows and then added back, which clears them in memory.
		wantRows := slices.Clone(rows)
		wantMemory := bytes.Clone(memory)
		for i := range wantRows {
			copy(wantRows[i][lane:][:run], memory[i*pitch:])
			clear(wantMemory[i*pitch:][:run])
		}
		vec.CopyRuns(rows, lane, run, memory, pitch)
		vec.AddRuns(memory, pitch, rows, lane, run)
		if !slices.Equal(rows, wantRows) {
			b.t.Fatalf("CopyRuns of %d from lane %d left %x, want %x", run, lane, rows, wantRows)
		}
		if !bytes.Equal(memory, wantMemory) {
			b.t.Fatalf("AddRuns of %d from lane %d left %x, want %x", run, lane, memory, wantMemory)
		}
	})
}

func TestScale(t *testing.T) {
	trial := func(b *testbed, n int) {
		for _, add := range []bool{vec.Overwrite, vec.Accumulate} {
			b.Scale(b.bytes(n), b.bytes(n), byte(b.Uint32()), add)
			same := b.bytes(n)
			b.Scale(same, same, byte(b.Uint32()), add)
		}
		table := b.NewTable(b.maps(1))
		b.Apply(b.bytes(vec.Lanes+n%999), b.bytes(vec.Lanes+n%999), &table)
	}
	agree(t, oneField, 0, everyTail, trial)
	agree(t, oneField, 128<<10+63, 128<<10+64, trial) // where a call is divided
}

func TestCombine(t *testing.T) {
	trial := func(b *testbed, n, count int) {
		pitch := n + b.IntN(3)
		b.Combine(b.bytes(n), b.bytes(count), b.bytes(max(0, (count-1)*pitch+n)), pitch)
	}
	agree(t, oneField, 0, everyTail+256, func(b *testbed, n int) { trial(b, n, b.IntN(10)) })
	agree(t, oneField, 255, 258, func(b *testbed, count int) { trial(b, 70, count) })
}

func TestMatrix(t *testing.T) {
	trial := func(b *testbed, n, outputs int) {
		slices := func(count int) (all [][]byte) {
			for range count {
				all = append(all, b.bytes(n))
			}
			return all
		}
		dst := slices(outputs)
		src := slices(1 + b.IntN(3) + b.IntN(8)/7*b.IntN(24)) // one time in eight, many
		from := b.IntN(2) * b.IntN(n+1)
		m := b.NewMatrix(len(dst), len(src), b.randomMap)
		m.Table().Place(b.scratch)
		first := b.IntN(len(src))
		m.MulAdd(dst, dst, src[first:], first, from, n)
		m.MulAdd(slices(outputs), dst, src, 0, from, n)
		b.watch(bytes.Join(dst, nil))

		m.Mul(dst, src, from, n)
		if at := m.Compare(dst, src, from, n); at != n {
			b.t.Fatalf("size %d: Compare stopped at %d of what Mul wrote, want the end", n, at)
		}
		if from < n {
			wrong := n - 1 - b.IntN(2)*b.IntN(n-from)
			dst[b.IntN(outputs)][wrong]++
			earliest := max(from, wrong-255)
			if at := m.Compare(dst, src, from, n); at < earliest || at > wrong {
				b.t.Fatalf("size %d: Compare stopped at %d, want %d to %d, the difference", n, at, earliest, wrong)
			}
		}
	}
	for outputs := 1; outputs <= 5; outputs++ {
		agree(t, oneField, 0, everyTail+64, func(b *testbed, n int) { trial(b, n, outputs) })
	}
	agree(t, oneField, 50_000, 50_001, func(b *testbed, n int) { trial(b, n, 9) })
}
