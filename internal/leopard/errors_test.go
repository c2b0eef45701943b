package leopard

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A trial is a damaged stripe. Its codeword is all zeros, so the shards hold just the errors.
type trial struct {
	code   *Code
	shards [][]byte
	erased []int // ascending
	others []int // in random order
	rng    rstest.Rand
}

// newTrial fills the erased shards with garbage.
func newTrial(c *Code, rng rstest.Rand, size, erasures int) *trial {
	order := rng.Perm(c.data + c.parity)
	s := &trial{code: c, rng: rng, erased: order[:erasures], others: order[erasures:]}
	slices.Sort(s.erased)
	for range order {
		s.shards = append(s.shards, make([]byte, size))
	}
	for _, shard := range s.erased {
		s.shards[shard] = rng.Bytes(size)
	}
	return s
}

// lowByte returns where that of a column is.
func lowByte(column int) int { return column/32*64 + column%32 }

func (s *trial) columns() int { return len(s.shards[0]) / 2 }

// set changes one symbol. Its high byte is 32 after its low one.
func (s *trial) set(shard, column int, value uint16) {
	s.shards[shard][lowByte(column)] = byte(value)
	s.shards[shard][lowByte(column)+32] = byte(value >> 8)
}

func (s *trial) symbol(shard, column int) uint16 {
	at := s.shards[shard][lowByte(column):]
	return uint16(at[0]) | uint16(at[32])<<8
}

// damage makes so many errors in a column, among the first few of the shards that are not erased.
func (s *trial) damage(column, errors, among int) {
	for _, k := range s.rng.Perm(among)[:errors] {
		s.set(s.others[k], column, uint16(1+s.rng.IntN(0xffff)))
	}
}

// find returns what Find would add to each shard, and where it stops.
func (s *trial) find(most int) (found [][]byte, end int) {
	size := len(s.shards[0])
	for range s.shards {
		found = append(found, make([]byte, size))
	}
	w := s.code.NewWorker(s.shards)
	defer w.Release()
	end, _ = w.Find(s.code.Plan(s.erased), most, 0, size, func(shard, at int, errors []vec.Row) {
		subtle.XORBytes(found[shard][at:], found[shard][at:], vec.Bytes(errors))
	})
	return found, end
}

func (s *trial) expectAllFound(t *testing.T, most int) {
	t.Helper()
	found, end := s.find(most)
	if end != len(s.shards[0]) {
		t.Fatalf("with %d erasures, Find stops at %d, want %d", len(s.erased), end, len(s.shards[0]))
	}
	for shard, want := range s.shards {
		if !bytes.Equal(found[shard], want) {
			t.Fatalf("with erasures %v, shard %d has the errors\n%x, want\n%x", s.erased, shard, found[shard], want)
		}
	}
}

// syndromesByDefinition returns Σ e_i·Λ(X_i)·X_i^j, for the Λ of the unused positions and some shards.
func (s *trial) syndromesByDefinition(column int, erased []int) []uint16 {
	c, f := s.code, s.code.wide.Field
	sums := make([]uint16, c.parity-len(erased))
	for shard := range s.shards {
		x, term := c.position(shard), s.symbol(shard, column)
		if term == 0 {
			continue
		}
		for unused := c.parity; unused < c.block; unused++ {
			term = f.Mul(term, uint16(x^unused))
		}
		for _, other := range erased {
			term = f.Mul(term, uint16(x^c.position(other)))
		}
		for j := range sums {
			sums[j] ^= term
			term = f.Mul(term, uint16(x))
		}
	}
	return sums
}

func TestSyndromesMatchTheirDefinition(t *testing.T) {
	parities := []int{1, 2, 3, 7, 16, 21}
	if !testing.Short() {
		parities = append(parities, 200, 1025, 32768)
	}
	for _, parity := range parities {
		c := New(16, 9, parity, vec.ISA(kernels.Available()[0]))
		for _, erasures := range []int{0, min(parity/2, 100)} {
			const column = 37
			s := newTrial(c, rstest.NewRand(1), 2*Granule, erasures)
			s.damage(column, 5, len(s.others))
			w := c.NewWorker(s.shards)
			w.findResidue(strip{End: 2 * Granule})
			w.search.syndromes.forget()
			got := w.syndromes(c.Plan(s.erased), column)
			want := s.syndromesByDefinition(column, s.erased)
			for j := range want {
				if got[j] != want[j] {
					t.Fatalf("parity %d, %d erasures: syndrome %d is %#x, want %#x", parity, erasures, j, got[j], want[j])
				}
			}
			w.Release()
		}
	}
}

// Errors among few shards make those suspects, errors among all do not, and a mixture leaves
// columns that are solved singly beside the suspects.
func TestFindWithinCapacity(t *testing.T) {
	shapes, size := [][2]int{{3, 2}, {10, 7}}, 3*Granule
	if !testing.Short() {
		shapes, size = append(shapes, [2]int{2, 16}, [2]int{70, 33}, [2]int{300, 130}), 19*Granule
	}
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for _, shape := range shapes {
			c, rng := New(16, shape[0], shape[1], vec.ISA(backend)), rstest.NewRand(2)
			for _, erasures := range []int{0, 1, c.parity / 2, c.parity - 2, c.parity} {
				for _, movingInTen := range []int{0, 2, 10} {
					s := newTrial(c, rng, size, erasures)
					capacity := (c.parity - erasures) / 2
					for column := range s.columns() {
						among := capacity
						if rng.IntN(10) < movingInTen {
							among = len(s.others)
						}
						s.damage(column, rng.IntN(capacity+1), among)
					}
					s.expectAllFound(t, c.parity)
				}
			}
		}
	})
}

func TestFindKeepsToItsLimit(t *testing.T) {
	const column, errors = 40, 3
	c := New(16, 20, 12, vec.ISA(kernels.Available()[0]))
	s := newTrial(c, rstest.NewRand(3), 2*Granule, 2)
	s.damage(column, errors, len(s.others))
	s.expectAllFound(t, errors)
	if _, end := s.find(errors - 1); end != lowByte(column) {
		t.Errorf("Find stops at %d, want %d", end, lowByte(column))
	}
}

// Past its capacity a column may be near another codeword. That is common in a long code with
// little parity. Find must agree with the solver, given every syndrome and the erasures.
func TestFindPastCapacity(t *testing.T) {
	if testing.Short() {
		t.Skip("the code must be long")
	}
	const column = 0
	for _, erasures := range []int{0, 1, 3} {
		c, rng := New(16, 20_000, 2+erasures, vec.ISA(kernels.Available()[0])), rstest.NewRand(4)
		accepted, trials := 0, 25
		for range trials {
			s := newTrial(c, rng, Granule, erasures)
			s.damage(column, 2, len(s.others))
			var solver grs16.Solver
			fixes, want := solver.Solve(c.positions(), s.syndromesByDefinition(column, nil), s.erased, 1)
			found, end := s.find(1)
			if got := end == Granule; got != want {
				t.Fatalf("%d erasures: Find accepts: %v, want %v", erasures, got, want)
			}
			if want {
				accepted++
				s.expectFixes(t, found, column, fixes)
			}
		}
		if accepted == 0 || accepted == trials {
			t.Errorf("%d erasures: %d of %d are accepted, want some of each", erasures, accepted, trials)
		}
	}
}

func (s *trial) expectFixes(t *testing.T, found [][]byte, column int, fixes []grs16.Fix) {
	t.Helper()
	c := s.code
	want := make([]uint16, len(found))
	for _, y := range fixes {
		want[y.Position] = c.wide.Field.Div(y.Value, c.lambda(c.Plan(nil), y.Position))
	}
	errors := trial{shards: found}
	for shard := range found {
		if got := errors.symbol(shard, column); got != want[shard] {
			t.Fatalf("shard %d has the error %#x, want %#x", shard, got, want[shard])
		}
	}
}

// Two errors can have the syndromes of one at an erased position, which is no explanation.
func TestFindRefusesAnErrorAtAnErasure(t *testing.T) {
	c := New(16, 6, 3, vec.ISA(kernels.Available()[0]))
	s := newTrial(c, rstest.NewRand(5), Granule, 1)
	f, plan := c.wide.Field, c.Plan(s.erased)
	for _, shard := range s.others[:2] {
		// With Y = 1/(X + X_k) for both, S_1 + X_k·S_0 is 1 + 1.
		distance := uint16(c.position(shard) ^ c.position(s.erased[0]))
		s.set(shard, 0, f.Div(1, f.Mul(distance, c.lambda(plan, shard))))
	}
	if _, end := s.find(1); end != 0 {
		t.Errorf("Find stops at %d, want 0", end)
	}
}

// BenchmarkMovingErrors has other shards wrong in each column, so every column is solved singly.
func BenchmarkMovingErrors(b *testing.B) {
	const size = 1 << 10
	for _, shape := range [][2]int{{10, 4}, {300, 20}, {1000, 200}} {
		c := New(16, shape[0], shape[1], vec.ISA(kernels.Available()[0]))
		for _, erasures := range []int{0, c.parity / 2} {
			for _, errors := range slices.Compact([]int{1, c.parity / 4}) {
				name := fmt.Sprintf("shards=%d+%d/erasures=%d/errors=%d", c.data, c.parity, erasures, errors)
				b.Run(name, func(b *testing.B) {
					s := newTrial(c, rstest.NewRand(6), size, erasures)
					for column := range s.columns() {
						s.damage(column, errors, len(s.others))
					}
					plan := c.Plan(s.erased)
					for b.Loop() {
						w := c.NewWorker(s.shards)
						if end, _ := w.Find(plan, errors, 0, size, func(int, int, []vec.Row) {}); end != size {
							b.Fatalf("Find stops at %d, want %d", end, size)
						}
						w.Release()
					}
				})
			}
		}
	}
}
