package keyeq

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/gf256"
)

var solvers = []struct {
	name  string
	solve func(*Workspace, *gf256.Field, []byte, []byte) ([]byte, []byte, bool)
}{
	{name: "BerlekampMassey", solve: (*Workspace).BerlekampMassey},
	{name: "Sugiyama", solve: (*Workspace).Sugiyama},
}

var polys = []int{0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x187}

func field(t testing.TB, poly int) *gf256.Field {
	t.Helper()
	f, err := gf256.New(poly)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// A solution is all that a solver returns.
type solution struct {
	locator, evaluator []byte
	ok                 bool
}

func solutionOf(locator, evaluator []byte, ok bool) solution {
	return solution{locator: locator, evaluator: evaluator, ok: ok}
}

func (s solution) equal(other solution) bool {
	return s.ok == other.ok && bytes.Equal(s.locator, other.locator) && bytes.Equal(s.evaluator, other.evaluator)
}

// A problem is a key equation made from known errors, with its solution.
type problem struct{ syndromes, erased, locator, evaluator []byte }

// plant returns a problem with r syndromes. An erased symbol may be right.
func plant(rng *rand.Rand, f *gf256.Field, r, errors, erasures int) problem {
	p := problem{syndromes: make([]byte, r)}
	var xs []byte
	for i, x := range rng.Perm(f.Size())[:errors+erasures] {
		value := byte(1 + rng.IntN(f.Size()-1))
		if i < erasures {
			value = byte(rng.IntN(f.Size()))
		}
		for j := range p.syndromes {
			p.syndromes[j] ^= value
			value = f.Mul(value, byte(x))
		}
		xs = append(xs, byte(x))
	}
	p.erased = xs[:erasures]
	p.locator = f.PolyFromRoots(xs)
	slices.Reverse(p.locator)
	p.evaluator = make([]byte, len(xs))
	copy(p.evaluator, f.PolyMul(p.locator, p.syndromes))
	return p
}

func TestPlantedErrors(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var w Workspace
	for _, poly := range polys {
		f := field(t, poly)
		for trial := range 100 {
			r := rng.IntN(f.Size())
			if trial < 10 {
				r = f.Size() - 1
			}
			erasures := []int{0, r, rng.IntN(r + 1)}[trial%3]
			errors := (r - erasures) / 2
			if trial%2 == 1 {
				errors = rng.IntN(errors + 1)
			}
			p := plant(rng, f, r, errors, erasures)
			want := solution{locator: p.locator, evaluator: p.evaluator, ok: true}
			for _, s := range solvers {
				got := solutionOf(s.solve(&w, f, p.syndromes, p.erased))
				if !got.equal(want) {
					t.Fatalf("field %#x: %s(%v, %v) = %+v, want %+v", poly, s.name, p.syndromes, p.erased, got, want)
				}
			}
		}
	}
}

// digits returns the n digits of v in base 4.
func digits(v, n int) []byte {
	d := make([]byte, n)
	for i := range d {
		d[i] = byte(v >> (2 * i) & 3)
	}
	return d
}

// generates reports whether every discrepancy that a register can reach is zero.
func generates(f *gf256.Field, register, sequence []byte) bool {
	product := append(f.PolyMul(register, sequence), make([]byte, len(sequence))...)
	return !slices.ContainsFunc(product[len(register)-1:len(sequence)], func(c byte) bool { return c != 0 })
}

// shortest tries every register over GF(4) that the erasure locator divides.
func shortest(f *gf256.Field, sequence, erased []byte) []byte {
	gamma := f.PolyFromRoots(erased)
	slices.Reverse(gamma)
	for n := 0; ; n++ {
		for v := range 1 << (2 * n) {
			register := make([]byte, len(gamma)+n)
			copy(register, f.PolyMul(gamma, digits(v<<2|1, n+1)))
			if generates(f, register, sequence) {
				return register
			}
		}
	}
}

// checkShortestLFSR allows any register as short as want, since there may be several.
func checkShortestLFSR(t *testing.T, f *gf256.Field, sequence, want []byte) {
	t.Helper()
	got := ShortestLFSR(f, sequence)
	if len(got) != len(want) {
		t.Fatalf("ShortestLFSR(%v) = %v, want one as long as %v", sequence, got, want)
	}
	if got[0] != 1 {
		t.Fatalf("ShortestLFSR(%v) = %v, want the constant term 1", sequence, got)
	}
	if !generates(f, got, sequence) {
		t.Fatalf("ShortestLFSR(%v) = %v, want one that generates it, as %v does", sequence, got, want)
	}
}

// solutionFrom returns what the solvers should make of a sequence with a shortest register.
func solutionFrom(f *gf256.Field, register, sequence []byte, erasures int) solution {
	length := len(register) - 1
	if 2*length-erasures > len(sequence) {
		return solution{}
	}
	evaluator := make([]byte, length)
	copy(evaluator, f.PolyMul(register, sequence))
	return solution{locator: register, evaluator: evaluator, ok: true}
}

func TestEverySequenceAgainstSearch(t *testing.T) {
	f := field(t, 0x7)
	longest := 6
	if testing.Short() {
		longest = 4
	}
	var w Workspace
	for r := range longest + 1 {
		for v := range 1 << (2 * r) {
			sequence := digits(v, r)
			for _, erased := range [][]byte{nil, {0}, {2}, {3, 0}, {1, 2, 3}} {
				if len(erased) > r {
					continue
				}
				register := shortest(f, sequence, erased)
				if erased == nil {
					checkShortestLFSR(t, f, sequence, register)
				}
				want := solutionFrom(f, register, sequence, len(erased))
				for _, s := range solvers {
					got := solutionOf(s.solve(&w, f, sequence, erased))
					if !got.equal(want) {
						t.Fatalf("%s(%v, %v) = %+v, want %+v", s.name, sequence, erased, got, want)
					}
				}
			}
		}
	}
}

func TestSolversAgreeOnNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var a, b Workspace
	for trial := range 1000 {
		f := field(t, polys[trial%len(polys)])
		syndromes := make([]byte, []int{MaxSyndromes, rng.IntN(40), rng.IntN(40)}[trial%3])
		sparsity := 1 << rng.IntN(8)
		for j := range syndromes {
			if rng.IntN(sparsity) == 0 {
				syndromes[j] = byte(rng.IntN(f.Size()))
			}
		}
		var erased []byte
		elements := rng.Perm(f.Size())
		erasures := rng.IntN(2) * rng.IntN(min(len(syndromes), f.Size())+1) // none, half of the time
		for _, x := range elements[:erasures] {
			erased = append(erased, byte(x))
		}
		want := solutionOf(a.BerlekampMassey(f, syndromes, erased))
		got := solutionOf(b.Sugiyama(f, syndromes, erased))
		if !got.equal(want) {
			t.Fatalf("field %#x: Sugiyama(%v, %v) = %+v, want BerlekampMassey's %+v",
				f.Poly(), syndromes, erased, got, want)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	f := field(t, 0x11d)
	p := plant(rand.New(rand.NewPCG(3, 3)), f, 32, 10, 12)
	n := testing.AllocsPerRun(10, func() {
		var w Workspace
		w.BerlekampMassey(f, p.syndromes, p.erased)
		w.Sugiyama(f, p.syndromes, p.erased)
		Quadratic(f, 1, 2, 3)
	})
	if n != 0 {
		t.Errorf("the solvers made %v allocations, want 0", n)
	}
}

func TestQuadraticAgainstSearch(t *testing.T) {
	for _, poly := range polys {
		f := field(t, poly)
		for _, a := range []byte{0, 1, byte(f.Size() - 2)} {
			for b := range f.Size() {
				if a == 0 && b == 0 {
					continue
				}
				if testing.Short() && b > 16 {
					break
				}
				var want [256][]byte // the roots, by the constant term
				for x := range f.Size() {
					c := f.Eval([]byte{0, byte(b), a}, byte(x))
					want[c] = append(want[c], byte(x))
				}
				for c := range f.Size() {
					roots, n := Quadratic(f, a, byte(b), byte(c))
					slices.Sort(roots[:n])
					if !bytes.Equal(roots[:n], want[c]) {
						t.Fatalf("field %#x: roots of (%d, %d, %d) = %v, want %v", poly, a, b, c, roots[:n], want[c])
					}
				}
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	f := field(b, 0x11d)
	for _, s := range solvers {
		for _, errors := range []int{1, 2, 8, 16} {
			b.Run(fmt.Sprintf("%s/errors=%d", s.name, errors), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(4, 4))
				var problems [256]problem
				for i := range problems {
					problems[i] = plant(rng, f, 32, errors, 0)
				}
				var w Workspace
				for i := 0; b.Loop(); i++ {
					p := &problems[byte(i)]
					locator, evaluator, _ := s.solve(&w, f, p.syndromes, nil)
					if !bytes.Equal(locator, p.locator) || !bytes.Equal(evaluator, p.evaluator) {
						b.Fatalf("got %v and %v, want %v and %v", locator, evaluator, p.locator, p.evaluator)
					}
				}
			})
		}
	}
}

func BenchmarkQuadratic(b *testing.B) {
	f := field(b, 0x11d)
	for i := 0; b.Loop(); i++ {
		x, y := byte(i)|1, byte(i>>4)&^1
		roots, n := Quadratic(f, 1, x^y, f.Mul(x, y))
		foundX := roots[0] == x || roots[1] == x
		if n != 2 || !foundX {
			b.Fatalf("got %d of the roots %v, want %d and %d", n, roots, x, y)
		}
	}
}
