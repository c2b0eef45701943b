package grs_test

// These tests show the engine's use, on a few codes that take its different paths. The exhaustive
// and the random trials are in package rsmend.

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A shape is a code, but for its locators and multipliers.
type shape struct{ poly, n, checks int }

var (
	short      = shape{poly: 0x11d, n: 20, checks: 6}   // its tiles use a matrix
	long       = shape{poly: 0x11d, n: 200, checks: 10} // its tiles use the FFT
	wholeField = shape{poly: 0x13, n: 16, checks: 6}    // it cannot avoid the locator 0
)

// A subject is a code under test, beside an oracle that shares nothing with it but the Spec.
type subject struct {
	shape
	spec   grs.Spec
	code   *grs.Code
	oracle *rstest.Oracle
	rng    rstest.Rand
}

// newSubject returns a code with random locators and multipliers.
func newSubject(t *testing.T, s shape, backend kernels.Backend) *subject {
	t.Helper()
	field, err := gf256.New(s.poly)
	if err != nil {
		t.Fatal(err)
	}
	rng := rstest.NewRand(1)
	spec := grs.Spec{Field: field, Checks: s.checks}
	for _, x := range rng.Perm(field.Size())[:s.n] {
		spec.Locators = append(spec.Locators, byte(x))
		spec.Multipliers = append(spec.Multipliers, byte(1+rng.IntN(field.Size()-1)))
	}
	if err := spec.Check(); err != nil {
		t.Fatal(err)
	}
	return &subject{
		shape:  s,
		spec:   spec,
		code:   grs.New(spec, grs.Options{ISA: vec.ISA(backend), MaxErrors: s.checks}),
		oracle: rstest.NewOracle(s.poly, spec.Locators, spec.Multipliers, s.checks),
		rng:    rng,
	}
}

// eachBackend runs a test on one shape, with every backend.
func eachBackend(t *testing.T, s shape, test func(*testing.T, *subject)) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) { test(t, newSubject(t, s, backend)) })
}

// eachCode runs a test on every shape, with every backend.
func eachCode(t *testing.T, test func(*testing.T, *subject)) {
	t.Run("short", func(t *testing.T) { eachBackend(t, short, test) })
	t.Run("long", func(t *testing.T) { eachBackend(t, long, test) })
	t.Run("whole-field", func(t *testing.T) { eachBackend(t, wholeField, test) })
}

// encoded returns so many frames of random codewords.
func (s *subject) encoded(t *testing.T, count, depth int) []byte {
	t.Helper()
	frames := s.rng.Symbols(count*depth*s.n, s.spec.Field.Size())
	if err := s.code.Frames(depth, 1).Encode(frames); err != nil {
		t.Fatal(err)
	}
	return frames
}

// start returns the offset of a word in frames. Its symbols are depth apart.
func (s *subject) start(word, depth int) int { return word/depth*depth*s.n + word%depth }

// word returns a copy of one word of some frames.
func (s *subject) word(frames []byte, word, depth int) []byte {
	symbols := make([]byte, s.n)
	for i := range symbols {
		symbols[i] = frames[s.start(word, depth)+i*depth]
	}
	return symbols
}

// damage gives one word so many errors and erasures, and returns the offsets of the erasures.
func (s *subject) damage(frames []byte, word, depth, errors, erasures int) []int {
	start := s.start(word, depth)
	erased := s.rng.Damage(frames[start:], s.n, depth, s.spec.Field.Size(), errors, erasures)
	for k := range erased {
		erased[k] += start
	}
	return erased
}

func differences(a, b []byte) (offsets []int) {
	for i := range a {
		if a[i] != b[i] {
			offsets = append(offsets, i)
		}
	}
	return offsets
}

// batches take each path from frames to a solver, on every backend.
var batches = []struct {
	name          string
	frames, depth int
	dirtyEvery    int // words
}{
	{name: "one word", frames: 1, depth: 1, dirtyEvery: 1},
	{name: "a tile and a word", frames: 65, depth: 1, dirtyEvery: 1},
	{name: "a last group that reaches back", frames: 110, depth: 1, dirtyEvery: 1},
	{name: "a pack that is solved as a tile", frames: 128, depth: 1, dirtyEvery: 4},
	{name: "a pack that is solved word by word", frames: 64, depth: 1, dirtyEvery: 20},
	{name: "shallow interleaving", frames: 40, depth: 2, dirtyEvery: 1},
	{name: "deep interleaving", frames: 4, depth: 20, dirtyEvery: 1},
}

func TestEncodeMakesCodewords(t *testing.T) {
	eachCode(t, func(t *testing.T, s *subject) {
		for _, b := range batches {
			frames := s.encoded(t, b.frames, b.depth)
			for _, w := range []int{0, b.frames*b.depth - 1} {
				if word := s.word(frames, w, b.depth); !s.oracle.IsCodeword(word) {
					t.Errorf("%s: word %d is %x, want a codeword", b.name, w, word)
				}
			}
		}
	})
}

func TestVerify(t *testing.T) {
	eachBackend(t, short, func(t *testing.T, s *subject) {
		codec := s.code.Frames(1, 1)
		frames := s.encoded(t, 64, 1)
		for _, want := range []bool{true, false} {
			got, err := codec.Verify(frames)
			if err != nil {
				t.Fatal(err)
			}
			if got != want {
				t.Errorf("Verify = %v, want %v", got, want)
			}
			frames[100] ^= 1
		}
	})
}

func TestDecodeRepairsErrors(t *testing.T) {
	eachCode(t, func(t *testing.T, s *subject) {
		testDecode(t, s, 2, 0) // by the closed form
		testDecode(t, s, s.checks/2, 0)
	})
}

// An erasure costs one check, and an error two.
func TestDecodeRepairsErasures(t *testing.T) {
	eachCode(t, func(t *testing.T, s *subject) {
		testDecode(t, s, 0, s.checks)
		testDecode(t, s, 2, s.checks-4)
	})
}

func testDecode(t *testing.T, s *subject, errors, erasures int) {
	t.Helper()
	for _, b := range batches {
		sent := s.encoded(t, b.frames, b.depth)
		frames := bytes.Clone(sent)
		var erased []int
		for w := 0; w < b.frames*b.depth; w += b.dirtyEvery {
			erased = append(erased, s.damage(frames, w, b.depth, errors, erasures)...)
		}
		if errors == 0 {
			slices.Sort(erased) // any order will do, but this one has a path of its own
		}
		wrong := differences(frames, sent)

		stats, changed, err := s.code.Frames(b.depth, 1).DecodePositions(frames, erased, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		if left := differences(frames, sent); left != nil {
			t.Errorf("%s, %d errors, %d erasures: offsets %v are wrong, want none", b.name, errors, erasures, left)
		}
		if !slices.Equal(changed, wrong) {
			t.Errorf("%s: the offsets that changed are %v, want %v", b.name, changed, wrong)
		}
		if stats.Changed != len(wrong) {
			t.Errorf("%s: %d bytes changed, want %d", b.name, stats.Changed, len(wrong))
		}
	}
}

// With one error too many, a word is left as it came, and its count is −1. The exception is a
// word that has come near to another codeword, which in so small a field is not rare.
func TestFailureLeavesAWordUnchanged(t *testing.T) {
	eachBackend(t, wholeField, func(t *testing.T, s *subject) {
		const words = 66 // a tile, and two by themselves
		frames := s.encoded(t, words, 1)
		for w := range words {
			s.damage(frames, w, 1, s.checks/2+1, 0)
		}
		received := bytes.Clone(frames)
		counts := make([]int, words)
		if _, err := s.code.Frames(1, 1).Decode(frames, nil, counts); err != nil {
			t.Fatal(err)
		}
		for w := range words {
			before := s.word(received, w, 1)
			want, wantCount := before, -1
			if nearest := s.oracle.Decode(before, nil, s.checks); nearest != nil {
				want, wantCount = nearest, len(differences(nearest, before))
			}
			if got := s.word(frames, w, 1); !bytes.Equal(got, want) {
				t.Errorf("word %d is %x, want %x", w, got, want)
			}
			if counts[w] != wantCount {
				t.Errorf("word %d has the count %d, want %d", w, counts[w], wantCount)
			}
		}
	})
}

// More erasures than checks fit many codewords, so even a word that looks right fails.
func TestTooManyErasuresFail(t *testing.T) {
	eachBackend(t, short, func(t *testing.T, s *subject) {
		stats, err := s.code.Frames(1, 1).DecodeFrame(s.encoded(t, 1, 1), s.rng.Perm(s.checks+1))
		if err != nil {
			t.Fatal(err)
		}
		if want := (grs.Stats{Words: 1, Failed: 1}); stats != want {
			t.Errorf("the stats are %+v, want %+v", stats, want)
		}
	})
}

// What is left of a codeword is a codeword of the punctured code.
func TestPuncture(t *testing.T) {
	s := newSubject(t, short, kernels.Available()[0])
	left := s.spec.Puncture([]int{3, 4})
	word := slices.Delete(s.encoded(t, 1, 1), 3, 5)
	if !rstest.NewOracle(s.poly, left.Locators, left.Multipliers, s.checks-2).IsCodeword(word) {
		t.Errorf("%x fails the punctured code's checks, want a codeword", word)
	}
}

// Five errors are too many for six checks, unless a pattern erases four of them.
func TestTryPatternsOfErasures(t *testing.T) {
	eachBackend(t, short, func(t *testing.T, s *subject) {
		sent := s.encoded(t, 1, 1)
		received := bytes.Clone(sent)
		for _, position := range []int{1, 3, 5, 7, 9} {
			received[position] ^= 0x55
		}
		guesses := [][]int{{}, {0, 2}, {1, 3, 5, 7}}
		patterns := new(grs.Patterns)
		for lane, guess := range guesses {
			for k, position := range guess {
				patterns.Names[k][lane] = s.code.Name(position)
			}
			patterns.Counts[lane] = byte(len(guess))
		}

		scratch := grs.GetScratch()
		defer scratch.Release()
		syndromes := s.code.Broadcast(scratch, received, 1)
		found := make([][]byte, len(guesses))
		s.code.Try(scratch, syndromes, patterns, len(guesses), func(lane int, fixes []grs.Fix) bool {
			found[lane] = bytes.Clone(received)
			for _, fix := range fixes {
				found[lane][fix.Position] ^= fix.Value
			}
			return true
		})
		for lane, want := range [][]byte{nil, nil, sent} {
			if !bytes.Equal(found[lane], want) {
				t.Errorf("erasing %v gives [%x], want [%x]", guesses[lane], found[lane], want)
			}
		}
	})
}
