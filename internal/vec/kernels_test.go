package vec_test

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

func (b *bench) spare() *vec.Spare {
	return (*vec.Spare)(asRows(b.scratch(len(vec.Spare{}) * vec.Lanes)))
}

func TestGather(t *testing.T) {
	agree(t, oneField, vec.MinSpan, 5*vec.MinSpan, func(b *bench, n int) { b.Gather(b.rows(n), b.bytes(n*vec.Lanes), b.spare()) })
}

func TestScatter(t *testing.T) {
	agree(t, oneField, vec.MinSpan, 2*vec.Lanes+1, func(b *bench, n int) {
		span, rows := n+b.IntN(2)*b.IntN(40), b.scratch(n*vec.Lanes)
		copy(rows, b.Bytes(len(rows)))
		b.Scatter(b.bytes((vec.Lanes-1)*span+n), span, asRows(rows), b.spare())
	})
}

func TestUnionAndNonZero(t *testing.T) {
	agree(t, oneField, 1, 9, func(b *bench, n int) {
		rows, lanes := b.rows(n), make([]uint64, n+1)
		b.NonZero(lanes, rows)
		b.result(append(lanes, b.Union(rows))...)
	})
}

func TestRebase(t *testing.T) {
	agree(t, oneField, 1, 70, func(b *bench, n int) {
		room := max(n, (n+13)/16*16)
		b.Rebase(b.rows(room), n)
		moments := asRows(b.scratch(room * vec.Lanes))
		copy(moments, b.rows(n))
		b.RebaseMoments(moments, n)
		b.watched = append(b.watched, vec.Bytes(moments[:n]))
	})
}

func TestMultiply(t *testing.T) {
	agree(t, oneField, 1, 13, func(b *bench, n int) {
		inputs, stride := 1+b.IntN(9), 1+b.IntN(3)
		p := b.NewProduct(n, inputs+b.IntN(2), b.randomMap)
		p.Table().Place(b.scratch)
		b.Multiply(b.rows((n+3)/4*4), p, b.rows((inputs-1)*stride+1), stride, inputs)
	})
}

func TestMoments(t *testing.T) {
	agree(t, oneField, 1, 12, func(b *bench, n int) {
		const block = vec.MomentsBlock
		groups, blocks := (8*n+block-1)/block, 1+b.IntN(3)
		outputs := groups * block
		if 8*n <= block/2 {
			outputs = block / 2
		}
		points := vec.NewPoints(b.Perm(blocks * block))
		maps := b.maps(blocks * (2*block + groups - 2))
		for i := range b.IntN(block + 1) {
			maps[i] = vec.Identity
		}
		transform := b.NewMoments(8*n, maps)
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

func (b *bench) state() *vec.State {
	rows := asRows(b.scratch(len(vec.State{}) * vec.Lanes))
	clear(rows)
	return (*vec.State)(rows)
}

func TestKeyEquation(t *testing.T) {
	agree(t, allFields, 1, 12, func(b *bench, r int) {
		s, most := b.state(), b.IntN(r+1)*b.IntN(2)
		fewest := b.IntN(most + 1)
		for l := range vec.Lanes {
			s[vec.Erased][l] = byte(fewest + b.IntN(most-fewest+1))
		}
		locator, syndromes := b.rows(r+1), b.rows(r) // no lane can outgrow this locator
		length := b.BerlekampMassey(s, locator, syndromes, asRows(b.scratch((2*r+1)*vec.Lanes)), fewest, most)
		b.result(uint64(length))
		b.watched = append(b.watched, s[vec.Errors][:])
	})
}

func TestValues(t *testing.T) {
	agree(t, allFields, 1, 9, func(b *bench, n int) {
		b.Newton(b.rows(n+b.IntN(3)), b.rows(n))
		b.Substitute(b.rows(n), b.rows(n))
		b.TimesRows(b.rows(n), b.rows(n))

		s := b.state() // in which some lanes will fail and some will not
		for _, input := range []int{vec.Errors, vec.Allowed, vec.Roots} {
			s[input] = vec.Row(b.Symbols(vec.Lanes, 4))
		}
		b.watched = append(b.watched, s[vec.Failed][:], s[vec.Changed][:])
		b.Settle(s, b.rows(n), b.rows(n))
		b.Discard(b.rows(n), &s[vec.Failed])
	})
}

func TestTranslate(t *testing.T) {
	agree(t, oneField, 1, 16, func(b *bench, pages int) { b.Translate(b.rows(3), b.rows(3), vec.NewLookup(b.Symbols(16*pages, 256))) })
}

func TestPatch(t *testing.T) {
	agree(t, oneField, 1, 17, func(b *bench, n int) {
		used := 1 + b.IntN(vec.Lanes)
		lanes, places := vec.NewOffsets(b.Perm(used)), vec.NewOffsets(b.Perm(256))
		b.Patch(b.bytes(used+255), &lanes, &places, b.rows(n), b.rows(n))
	})
}

func (b *bench) search(points int) *vec.Search {
	wanted := make([]bool, points)
	for p := range wanted {
		wanted[p] = b.IntN(5) > 0
	}
	return b.NewSearch(wanted, b.randomMap(0, 0))
}

func (b *bench) marks() *vec.Bits { return (*vec.Bits)(b.rows(len(vec.Bits{}))) }

func TestChien(t *testing.T) {
	agree(t, oneField, 1, 35, func(b *bench, count int) {
		const block = vec.EvaluateBlock
		groups, s := (count-1)/block+1+b.IntN(2), b.search(1+b.IntN(256))
		transform := b.NewEvaluation(groups*block, b.maps(s.Points()/block*(block+groups-2)))
		transform.Table().Place(b.scratch)
		b.Chien(b.marks(), s, transform, b.rows(max(block, count)), count)
		b.ZeroBits(b.marks(), s, b.rows(s.Points()))
	})
}

func TestRoots(t *testing.T) {
	agree(t, oneField, 1, 40, func(b *bench, n int) {
		marks, keep := b.marks(), 1+b.IntN(30)
		for i, x := range vec.Bytes(marks[:]) {
			if b.IntN(keep) > 0 {
				vec.Bytes(marks[:])[i] = x & byte(b.IntN(8)/7<<b.IntN(8))
			}
		}
		waits := vec.Row(b.Symbols(vec.Lanes, 1<<b.IntN(4)))
		b.Roots(b.rows(n), marks, b.search(256>>b.IntN(4)-b.IntN(9)), &waits, b.IntN(3), b.spare())
	})
}

func TestPairs(t *testing.T) {
	agree(t, []int{0x7, 0x13, 0x11d, 0x187}, 2, 7, func(b *bench, checks int) {
		f, errors, count := b.Field, min(checks/2, 1+b.IntN(4), 2), 1+b.IntN(4)
		locators := b.Perm(f.Size() - 1)[:f.Size()-2] // one is no member
		var members []byte
		for _, x := range locators {
			members = append(members, b.ToWork.Of(byte(x+1)))
		}
		syndromes := b.rows(checks * count)
		clear(syndromes)
		for lane := range count * vec.Lanes {
			for range b.IntN(errors + 1) {
				x, value := byte(1+locators[b.IntN(len(locators))]), byte(b.IntN(f.Size()))
				for j := range checks {
					syndromes[j*count+lane/vec.Lanes][lane%vec.Lanes] ^= b.ToWork.Of(f.Mul(value, f.Pow(x, j)))
				}
			}
		}
		pairs := unsafe.Slice((*vec.Pair)(unsafe.Pointer(&b.scratch(count * int(unsafe.Sizeof(vec.Pair{})))[0])), count)
		if solved := b.SolvePairs(pairs, syndromes, count, checks, errors, vec.NewMembers(members)); solved != count {
			b.t.Fatalf("solved %d of %d", solved, count)
		}
		maps, lanes := b.NewTable(b.maps(2)), make([]uint64, count)
		maps.Place(b.scratch)
		b.Pick(b.bytes(count*vec.Lanes), lanes, pairs, members[0], &maps, 1)
		b.result(lanes...)
		b.result(uint64(crc32.ChecksumIEEE(fmt.Append(nil, pairs))))

		for range 40 { // one lane of anything
			lane := b.IntN(count * vec.Lanes)
			before := slices.Clone(syndromes)
			for j := range checks {
				syndromes[j*count+lane/vec.Lanes][lane%vec.Lanes] = b.ToWork.Of(byte(b.IntN(3) * b.IntN(f.Size()) % f.Size()))
			}
			b.result(uint64(b.SolvePairs(pairs, syndromes, count, checks, errors, vec.NewMembers(members))))
			copy(syndromes, before)
		}
	})
}

func TestSolveWord(t *testing.T) {
	trial := func(b *bench, r int) {
		f, w := b.Field, (*vec.Word)(unsafe.Pointer(&b.scratch(int(unsafe.Sizeof(vec.Word{})+63) &^ 63)[0]))
		*w = vec.Word{}
		for range 5 {
			points := b.Perm(f.Size())
			erased, syndromes := b.bytes(b.IntN(2)*b.IntN(min(r, f.Size())+1)), b.bytes(r)
			for k := range erased {
				erased[k] = byte(points[k])
			}
			clear(syndromes)
			for _, x := range points[:min(f.Size(), len(erased)+b.IntN((r-len(erased))/2+3))] {
				for j, term := 0, byte(b.IntN(f.Size())); j < r; j, term = j+1, f.Mul(term, byte(x)) {
					syndromes[j] ^= term
				}
			}
			locator, evaluator, ok := b.SolveWord(w, syndromes, erased)
			b.watched = append(b.watched, fmt.Append(nil, locator, evaluator, ok))
		}
	}
	agree(t, []int{0x7, 0x25, 0x11d}, 1, 50, trial)
	agree(t, oneField, 254, 255, trial)
}

func TestRuns(t *testing.T) {
	agree(t, oneField, 1, vec.Lanes, func(b *bench, run int) {
		lane, pitch := b.IntN(vec.Lanes-run+1), run+b.IntN(3)
		rows, memory := b.rows(3), b.bytes(2*pitch+run)
		want, after := slices.Clone(rows), bytes.Clone(memory)
		for i := range want {
			copy(want[i][lane:][:run], memory[i*pitch:])
			clear(after[i*pitch:][:run])
		}
		vec.CopyRuns(rows, lane, run, memory, pitch)
		vec.AddRuns(memory, pitch, rows, lane, run)
		if !slices.Equal(rows, want) || !bytes.Equal(memory, after) {
			b.t.Fatalf("a run of %d from lane %d is wrong", run, lane)
		}
	})
}

func TestScale(t *testing.T) {
	trial := func(b *bench, n int) {
		for _, add := range []bool{false, true} {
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
	trial := func(b *bench, n, count int) {
		pitch := n + b.IntN(3)
		b.Combine(b.bytes(n), b.bytes(count), b.bytes(max(0, (count-1)*pitch+n)), pitch)
	}
	agree(t, oneField, 0, everyTail+256, func(b *bench, n int) { trial(b, n, b.IntN(10)) })
	agree(t, oneField, 255, 258, func(b *bench, count int) { trial(b, 70, count) })
}

func TestMatrix(t *testing.T) {
	trial := func(b *bench, n, outputs int) {
		slices := func(count int) (all [][]byte) {
			for range count {
				all = append(all, b.bytes(n))
			}
			return all
		}
		dst, src, from := slices(outputs), slices(1+b.IntN(3)+b.IntN(8)/7*b.IntN(24)), b.IntN(2)*b.IntN(n+1)
		m := b.NewMatrix(len(dst), len(src), b.randomMap)
		m.Table().Place(b.scratch)
		first := b.IntN(len(src))
		m.MulAdd(dst, dst, src[first:], first, from, n)
		m.MulAdd(slices(outputs), dst, src, 0, from, n)
		b.watched = append(b.watched, bytes.Join(dst, nil))

		m.Mul(dst, src, from, n)
		if at := m.Compare(dst, src, from, n); at != n {
			b.t.Fatalf("size %d: Compare stopped at %d of what Mul wrote", n, at)
		}
		if from < n {
			wrong := n - 1 - b.IntN(2)*b.IntN(n-from)
			dst[b.IntN(outputs)][wrong]++
			if at := m.Compare(dst, src, from, n); at < from || at > wrong || at <= wrong-256 {
				b.t.Fatalf("size %d: Compare stopped at %d for a difference at %d", n, at, wrong)
			}
		}
	}
	for outputs := 1; outputs <= 5; outputs++ {
		agree(t, oneField, 0, everyTail+64, func(b *bench, n int) { trial(b, n, outputs) })
	}
	agree(t, oneField, 50_000, 50_001, func(b *bench, n int) { trial(b, n, 9) })
}
