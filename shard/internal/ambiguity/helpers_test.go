package ambiguity

// A small code and a stripe of it, so that the rules can be tested without package shard. There is no
// decoder: a test says which shards the nearest codewords blame, and the stripe checks that they fit.

import (
	"bytes"
	"crypto/subtle"
	"runtime"
	"slices"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A testStripe starts empty. A test fills its data, encodes it, sectors it, and calls blame.
type testStripe struct {
	t    *testing.T
	rng  rstest.Rand
	unit *vec.Unit
	eq   Equations
	data int
	good []int

	shards [][]byte // as found
	errors [][]byte // what the nearest codewords would add to them
}

// newStripe returns so many sector rows. The last shard m has the multiplier 1, and the others 1/(X_i + X_m).
// So with two checks the first parity is the exclusive or of the data, as in RAID-6.
func newStripe(t *testing.T, data, parity, rows int) *testStripe {
	field, err := gf256.New(0x11d)
	if err != nil {
		t.Fatal(err)
	}
	backend, err := kernels.Default()
	if err != nil {
		t.Fatal(err)
	}
	s := &testStripe{t: t, rng: rstest.NewRand(1), unit: vec.For(field, vec.ISA(backend)), data: data}
	total := data + parity
	for i := range total {
		locator, multiplier := byte(i+1), byte(1)
		if i < total-1 {
			multiplier = field.Inv(locator ^ byte(total))
		}
		s.eq.Locators = append(s.eq.Locators, uint16(locator))
		s.eq.Multipliers = append(s.eq.Multipliers, uint16(multiplier))
		s.shards = append(s.shards, make([]byte, rows*Sector))
		s.errors = append(s.errors, make([]byte, rows*Sector))
	}
	return s
}

// fullStripe returns one intact sector row of random data.
func fullStripe(t *testing.T, data, parity int) *testStripe {
	s := newStripe(t, data, parity, 1)
	s.garble(row(0), shardsFrom(0, data)...)
	s.encode()
	return s
}

func row(number int) columnRange { return interval.At(number*Sector, Sector) }

func shardsFrom(first, end int) (shards []int) {
	for i := first; i < end; i++ {
		shards = append(shards, i)
	}
	return shards
}

func (s *testStripe) columns() columnRange { return interval.Of(0, len(s.shards[0])) }

func (s *testStripe) parity() []int { return shardsFrom(s.data, len(s.shards)) }

// garble changes every byte of some columns.
func (s *testStripe) garble(columns columnRange, shards ...int) {
	for _, i := range shards {
		for k, x := range s.rng.Bytes(columns.Len()) {
			s.shards[i][columns.Start+k] ^= max(1, x)
		}
	}
}

func (s *testStripe) fill(columns columnRange, value byte, shards ...int) {
	for _, i := range shards {
		copy(s.shards[i][columns.Start:], bytes.Repeat([]byte{value}, columns.Len()))
	}
}

// solve returns what shard l must be in some columns, if all but the unknown shards are right. Those
// include l, and are no more than the checks. With P(x) the product of x + X_u over the other unknown u,
//
//	c_l = Σ v_i·P(X_i)·c_i / (v_l·P(X_l)).
func (s *testStripe) solve(columns columnRange, l int, unknown []int) []byte {
	field := s.unit.Field
	weight := func(i int) byte {
		product := byte(s.eq.Multipliers[i])
		for _, u := range unknown {
			if u != l {
				product = field.Mul(product, byte(s.eq.Locators[i]^s.eq.Locators[u]))
			}
		}
		return product
	}
	const accumulate = true
	sum := make([]byte, columns.Len())
	for i, shard := range s.shards {
		if !slices.Contains(unknown, i) {
			s.unit.Scale(sum, shard[columns.Start:columns.End], field.Div(weight(i), weight(l)), accumulate)
		}
	}
	return sum
}

// rebuild writes some shards anew from all those that are not unknown.
func (s *testStripe) rebuild(shards, unknown []int) {
	for _, i := range shards {
		s.shards[i] = s.solve(s.columns(), i, unknown)
	}
}

func (s *testStripe) encode() { s.rebuild(s.parity(), s.parity()) }

// blame takes some shards for the wrong ones in some columns, as the decoder would.
func (s *testStripe) blame(columns columnRange, shards ...int) {
	for i, shard := range s.shards {
		errors := s.errors[i][columns.Start:columns.End]
		clear(errors)
		if slices.Contains(shards, i) {
			subtle.XORBytes(errors, shard[columns.Start:], s.solve(columns, i, shards))
		}
	}
}

// requireCodewords stops a test whose errors are not what a decoder could have found.
func (s *testStripe) requireCodewords() {
	s.t.Helper()
	repaired := *s
	repaired.shards = nil
	for i, shard := range s.shards {
		sum := make([]byte, len(shard))
		subtle.XORBytes(sum, shard, s.errors[i])
		repaired.shards = append(repaired.shards, sum)
	}
	for _, i := range s.parity() {
		if !bytes.Equal(repaired.shards[i], repaired.solve(s.columns(), i, s.parity())) {
			s.t.Fatalf("after the repair parity shard %d does not fit, want the blamed shards to explain the damage", i)
		}
	}
}

// describe returns the stripe in memory that cannot be written, where the system has that.
func (s *testStripe) describe() Stripe {
	s.t.Helper()
	s.requireCodewords()
	shards := slices.Clone(s.shards)
	if runtime.GOOS == "linux" {
		for i, shard := range shards {
			shards[i] = rstest.ReadOnly(s.t, shard)
		}
	}
	return Stripe{
		Field:     ByteField(s.unit, vec.Identity),
		Shards:    shards,
		Columns:   s.columns(),
		Present:   shardsFrom(0, len(shards)),
		Data:      s.data,
		Good:      s.good,
		Equations: func() *Equations { return &s.eq },
	}
}

// show gives a Weigher the errors of one sector row.
func (s *testStripe) show(w *Weigher, columns columnRange) {
	rows := vec.NewRows(tilesInSector)
	for i, errors := range s.errors {
		copy(vec.Bytes(rows), errors[columns.Start:columns.End])
		w.Add(i, columns.Start, rows)
	}
}

// doubts returns those that stand, under all the rules.
func (s *testStripe) doubts() []Doubt {
	s.t.Helper()
	stripe := s.describe()
	w := NewWeigher(stripe)
	for columns := range s.columns().Split(Sector) {
		s.show(w, columns)
	}
	return slices.Collect(w.Finish().Doubts(stripe, 0))
}

type doubtList []rowDoubt

func (l *doubtList) raise(d rowDoubt) { *l = append(*l, d) }

// raisedBy returns the doubts of one rule about the first row.
func (s *testStripe) raisedBy(apply rule) (raised doubtList) {
	s.t.Helper()
	w := NewWeigher(s.describe())
	defer w.Finish()
	s.show(w, row(0))
	apply(&w.row, new(scratch), &raised)
	return raised
}

// wantRefused requires one doubt that stands, with a reason, and returns it.
func (s *testStripe) wantRefused(reason *Reason) Doubt {
	s.t.Helper()
	doubts := s.doubts()
	if len(doubts) != 1 || doubts[0].Reason != reason {
		s.t.Fatalf("the doubts that stand are %+v, want one because %q", doubts, reason)
	}
	return doubts[0]
}

func (s *testStripe) wantRepaired() {
	s.t.Helper()
	doubts := s.doubts()
	if len(doubts) > 0 {
		s.t.Errorf("the doubts that stand are %+v, want none", doubts)
	}
}

// wantRefusedBy requires that a rule raise a doubt on its own, and that the Weigher give the same reason.
func (s *testStripe) wantRefusedBy(apply rule, reason *Reason) Doubt {
	s.t.Helper()
	raised := s.raisedBy(apply)
	if len(raised) == 0 || raised[0].reason != reason {
		s.t.Fatalf("the rule raised %+v, want a doubt because %q", raised, reason)
	}
	return s.wantRefused(reason)
}

// wantPassedBy requires that a rule raise no doubt, and that no other refuse the row either.
func (s *testStripe) wantPassedBy(apply rule) {
	s.t.Helper()
	raised := s.raisedBy(apply)
	if len(raised) > 0 {
		s.t.Errorf("the rule raised %+v, want no doubt", raised)
	}
	s.wantRepaired()
}

func wantLikeliest(t *testing.T, d Doubt, want ...int) {
	t.Helper()
	if d.Likeliest < 0 || !slices.Equal(d.Explanations[d.Likeliest], want) {
		t.Errorf("the likeliest of %v is number %d, want %v", d.Explanations, d.Likeliest, want)
	}
}

func wantNoneLikeliest(t *testing.T, d Doubt) {
	t.Helper()
	if d.Likeliest != noneLikeliest {
		t.Errorf("the likeliest of %v is number %d, want none", d.Explanations, d.Likeliest)
	}
}
