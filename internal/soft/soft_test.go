package soft

import (
	"bytes"
	"math"
	"testing"

	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// Without erasures, this code repairs 10 errors.
const n, r = 40, 20

// eachBackend gives a test a frame as it was sent, and a search on a copy of it, in which every
// byte is fully reliable.
func eachBackend(t *testing.T, depth int, test func(t *testing.T, s *Search, sent []byte)) {
	spec, err := cyclic.Params{N: n, K: n - r}.Spec()
	if err != nil {
		t.Fatal(err)
	}
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		code := grs.New(spec, grs.Options{ISA: vec.ISA(backend), MaxErrors: r}).Frames(depth, 1)
		sent := rstest.NewRand(1).Bytes(depth * n)
		if err := code.Encode(sent); err != nil {
			t.Fatal(err)
		}
		reliability := bytes.Repeat([]byte{255}, len(sent))
		test(t, &Search{Code: code, Depth: depth, Frame: bytes.Clone(sent), Reliability: reliability, Trials: 64}, sent)
	})
}

// damage changes the bytes from one offset up to another, and gives them a reliability.
func damage(s *Search, from, to int, reliability byte) {
	for at := from; at < to; at++ {
		s.Frame[at] ^= byte(1 + at)
		s.Reliability[at] = reliability
	}
}

func expectRepair(t *testing.T, s *Search, sent []byte, wantChanged int) {
	t.Helper()
	changed, ok := s.Run()
	if !ok {
		t.Fatal("the search fails, want a repair")
	}
	if changed != wantChanged {
		t.Errorf("%d bytes changed, want %d", changed, wantChanged)
	}
	if !bytes.Equal(s.Frame, sent) {
		t.Errorf("the frame is\n%x, want\n%x", s.Frame, sent)
	}
}

func expectFailure(t *testing.T, s *Search) {
	t.Helper()
	received := bytes.Clone(s.Frame)
	if changed, ok := s.Run(); ok {
		t.Errorf("the search changes %d bytes, want a failure", changed)
	}
	if !bytes.Equal(s.Frame, received) {
		t.Errorf("the frame is\n%x, want it as it came,\n%x", s.Frame, received)
	}
}

func TestUnreliableErrorsAreErased(t *testing.T) {
	eachBackend(t, 1, func(t *testing.T, s *Search, sent []byte) {
		damage(s, 5, 18, 0)
		expectRepair(t, s, sent, 13)
	})
}

func TestFailureLeavesTheFrameUnchanged(t *testing.T) {
	eachBackend(t, 1, func(t *testing.T, s *Search, _ []byte) {
		damage(s, 5, 30, 0)
		expectFailure(t, s)
	})
}

// With every check spent on an erasure, any word would give a codeword. Only a checksum can tell
// that it is the right one.
func TestAChecksumTakesWhatChanceCouldGive(t *testing.T) {
	eachBackend(t, 1, func(t *testing.T, s *Search, sent []byte) {
		damage(s, 0, r, 0)
		expectFailure(t, s)
		s.Accept = func(frame []byte) bool { return bytes.Equal(frame, sent) }
		expectRepair(t, s, sent, r)
	})
}

func TestAChecksumCanRefuseAnIntactFrame(t *testing.T) {
	for _, depth := range []int{1, 2} {
		eachBackend(t, depth, func(t *testing.T, s *Search, _ []byte) {
			s.Accept = func([]byte) bool { return false }
			expectFailure(t, s)
		})
	}
}

// A burst of 21 bytes gives one word 10 errors and the other 11. The reliabilities say nothing,
// but the first word's repair shows where the burst was.
func TestOneWordShowsAnotherTheBurst(t *testing.T) {
	eachBackend(t, 2, func(t *testing.T, s *Search, sent []byte) {
		damage(s, 50, 71, 255)
		s.Trials = 10
		expectRepair(t, s, sent, 21)
	})
}

// RS(7,3) has 8^4 syndromes. Within two errors of a codeword lie 1 + 7·7 + 21·7² words.
func TestChance(t *testing.T) {
	o := odds{n: 7, r: 4, q: 8}
	for _, c := range []struct {
		erased, errors int
		want           float64
	}{
		{erased: 0, errors: 0, want: 1.0 / 4096},
		{erased: 0, errors: 2, want: (1 + 7*7 + 21*49) / 4096.0},
		{erased: 2, errors: 1, want: (1 + 5*7) / 64.0},
		{erased: 4, errors: 0, want: 1},
	} {
		if got := o.chance(c.erased, c.errors); math.Abs(got/c.want-1) > 1e-9 {
			t.Errorf("the chance of %d errors beside %d erasures is %v, want %v", c.errors, c.erased, got, c.want)
		}
	}
}
