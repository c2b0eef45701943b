package list

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/decode"
	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

func field(t testing.TB, poly int) *gf256.Field {
	t.Helper()
	f, err := gf256.New(poly)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func randomBytes(rng *rand.Rand, f *gf256.Field, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(rng.IntN(f.Size()))
	}
	return b
}

func distinctPoints(rng *rand.Rand, f *gf256.Field, n int) []byte {
	xs := make([]byte, n)
	for i, x := range rng.Perm(f.Size())[:n] {
		xs[i] = byte(x)
	}
	return xs
}

// damaged returns a message and its values with exactly wrong errors.
func damaged(rng *rand.Rand, f *gf256.Field, xs []byte, k, wrong int) (message, ys []byte) {
	message, ys = randomBytes(rng, f, k), make([]byte, len(xs))
	for order, i := range rng.Perm(len(xs)) {
		ys[i] = f.Eval(message, xs[i])
		if order < wrong {
			ys[i] ^= byte(1 + rng.IntN(f.Size()-1))
		}
	}
	return message, ys
}

// between returns count messages that all meet the first k−1 points and take
// turns at the others, so that ys is as near to all of them as can be.
func between(rng *rand.Rand, f *gf256.Field, xs []byte, k, count int) (messages [][]byte, ys []byte) {
	base, vanishing := randomBytes(rng, f, k), f.PolyFromRoots(xs[:k-1])
	for _, c := range distinctPoints(rng, f, count) {
		message := slices.Clone(base)
		for i, v := range vanishing {
			message[i] ^= f.Mul(c, v)
		}
		messages = append(messages, message)
	}
	for i, x := range xs {
		ys = append(ys, f.Eval(messages[i%count], x))
	}
	return messages, ys
}

// search returns all messages, in ascending order, by how many points they miss.
func search(f *gf256.Field, xs, ys []byte, k int) [][][]byte {
	byMisses := make([][][]byte, len(xs)+1)
	for v := range 1 << (k * f.Bits()) {
		message := make([]byte, k)
		for i := range message {
			message[k-1-i] = byte(v >> (i * f.Bits()) & (f.Size() - 1))
		}
		misses := 0
		for i, x := range xs {
			if f.Eval(message, x) != ys[i] {
				misses++
			}
		}
		byMisses[misses] = append(byMisses[misses], message)
	}
	return byMisses
}

func sameList(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }

// agreeWithSearch tries every method at every radius up to that of multiplicity
// 5, and returns the length of the longest list.
func agreeWithSearch(t *testing.T, f *gf256.Field, xs, ys []byte, k int, distinct bool) int {
	t.Helper()
	n, byMisses := len(xs), search(f, xs, ys, k)
	var want [][]byte
	expect := func(method string, radius int, got [][]byte, err error) {
		t.Helper()
		if err != nil || !sameList(got, want) {
			t.Fatalf("%s(GF(%d), %v, %v, k=%d, radius=%d) = %v, %v, want %v", method, f.Size(), xs, ys, k, radius, got, err, want)
		}
	}
	reach := GuruswamiSudanRadius(n, k, 5)
	for radius := range JohnsonRadius(n, k) + 1 {
		if radius > reach && (!distinct || radius > UniqueRadius(n, k)+1) {
			break
		}
		want = append(want, byMisses[radius]...)
		got, err := Decode(f, xs, ys, k, radius)
		expect("Decode", radius, got, err)
		if radius <= reach {
			got, err = GuruswamiSudan(t.Context(), f, xs, ys, k, radius)
			expect("GuruswamiSudan", radius, got, err)
		}
		if radius <= SudanRadius(n, k) {
			got, err = Sudan(t.Context(), f, xs, ys, k, radius)
			expect("Sudan", radius, got, err)
		}
		if distinct && radius == UniqueRadius(n, k) {
			message, err := WelchBerlekamp(f, xs, ys, k)
			if message != nil || !errors.Is(err, decode.ErrUncorrectable) || len(want) > 0 {
				expect("WelchBerlekamp", radius, [][]byte{message}, err)
			}
		}
	}
	return len(want)
}

func trials(n int) int {
	if testing.Short() {
		return n / 8
	}
	return n
}

var smallCodes = []struct{ poly, maxK int }{{0x7, 4}, {0xb, 4}, {0x13, 3}, {0x25, 2}}

func TestAgainstSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	several := 0
	for trial := range trials(800) {
		code := smallCodes[trial%len(smallCodes)]
		f, k := field(t, code.poly), 1+rng.IntN(code.maxK)
		xs := distinctPoints(rng, f, k+rng.IntN(f.Size()-k+1))
		var ys []byte
		switch rng.IntN(5) {
		case 0:
			ys = randomBytes(rng, f, len(xs))
		case 1:
			_, ys = damaged(rng, f, xs, k, rng.IntN(JohnsonRadius(len(xs), k)+1))
		case 2:
			ys = make([]byte, len(xs))
			copy(ys, randomBytes(rng, f, rng.IntN(len(xs))))
		default:
			_, ys = between(rng, f, xs, k, 2+rng.IntN(2))
		}
		if agreeWithSearch(t, f, xs, ys, k, true) > 1 && k > 1 {
			several++
		}
	}
	if several < trials(80) {
		t.Errorf("only %d lists had several entries", several)
	}
}

func TestSeveralCandidatesForASymbol(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	several := 0
	for trial := range trials(160) {
		code := smallCodes[trial%3]
		f, k := field(t, code.poly), 1+rng.IntN(3)
		a, b := randomBytes(rng, f, k), randomBytes(rng, f, k)
		var xs, ys []byte
		for x := range byte(f.Size()) {
			offers := []byte{f.Eval(a, x), f.Eval(b, x), byte(rng.IntN(f.Size()))}[:min(3, 1+rng.IntN(5))]
			slices.Sort(offers)
			for _, y := range slices.Compact(offers) {
				xs, ys = append(xs, x), append(ys, y)
			}
		}
		if agreeWithSearch(t, f, xs, ys, k, false) > 1 && k > 1 {
			several++
		}
	}
	if several < trials(16) {
		t.Errorf("only %d lists had several entries", several)
	}
}

func TestLongCodesOnEveryBackend(t *testing.T) {
	f := field(t, 0x11d)
	for _, backend := range kernels.Available() {
		rng := rand.New(rand.NewPCG(3, 3))
		list := func(xs, ys []byte, k, radius int) [][]byte {
			got, err := DecodeContext(t.Context(), f, xs, ys, k, radius, WithBackend(backend))
			if err != nil {
				t.Fatal(err)
			}
			return got
		}
		codes := []struct{ n, k, radius int }{
			{256, 256, 0}, {256, 255, 0}, {255, 223, 16}, {255, 223, 17}, {255, 32, 144}, {63, 15, 30},
			{256, 2, 127}, {256, 2, 128}, {256, 2, 234}, {255, 32, 159}, {255, 127, 69}, {255, 16, 182},
		}
		if testing.Short() {
			codes = codes[:6]
		}
		for _, c := range codes {
			xs := distinctPoints(rng, f, c.n)
			message, ys := damaged(rng, f, xs, c.k, c.radius)
			if got := list(xs, ys, c.k, c.radius); !sameList(got, [][]byte{message}) {
				t.Errorf("%v, %+v: got %v, want %v", backend, c, got, message)
			}
			if c.radius <= UniqueRadius(c.n, c.k) {
				continue
			}
			messages, ys := between(rng, f, xs, c.k, (c.n-c.k+1)/(c.n-c.k+1-c.radius))
			got := list(xs, ys, c.k, c.radius)
			slices.SortFunc(got, bytes.Compare)
			if slices.SortFunc(messages, bytes.Compare); !sameList(got, messages) {
				t.Errorf("%v, %+v: got %d messages, want the %d planted", backend, c, len(got), len(messages))
			}
		}
	}
}

func TestHighMultiplicity(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	f := field(t, 0x13)
	for _, c := range []struct{ n, k int }{{13, 3}, {12, 3}, {16, 4}, {8, 4}, {15, 2}} {
		multiplicity := 12
		if testing.Short() {
			multiplicity = 6
		}
		radius := GuruswamiSudanRadius(c.n, c.k, multiplicity)
		xs := distinctPoints(rng, f, c.n)
		_, ys := damaged(rng, f, xs, c.k, radius)
		want := slices.Concat(search(f, xs, ys, c.k)[:radius+1]...)
		if got, err := GuruswamiSudan(t.Context(), f, xs, ys, c.k, radius); err != nil || !sameList(got, want) {
			t.Errorf("%+v: got %v, %v, want %v", c, got, err, want)
		}
	}
}

func TestMemory(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	f := field(t, 0x11d)
	xs := distinctPoints(rng, f, 255)
	radius := 159
	if testing.Short() {
		radius = 153
	}
	_, ys := damaged(rng, f, xs, 32, radius)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got, err := Decode(f, xs, ys, 32, radius)
	runtime.ReadMemStats(&after)
	rstest.WantError(t, "Decode", err, nil)
	rstest.Want(t, "messages", len(got), 1)
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
		t.Errorf("Decode took %d bytes, want at most 1 MiB", used)
	}
}

// countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	f := field(t, 0x13)
	xs := distinctPoints(rng, f, 15)
	_, ys := damaged(rng, f, xs, 3, 5)
	for _, c := range []struct{ k, radius int }{{3, 6}, {3, 8}, {7, 5}} {
		k, radius := c.k, c.radius
		whole := &countdown{t.Context(), 1000}
		_, err := DecodeContext(whole, f, xs, ys, k, radius)
		rstest.WantError(t, fmt.Sprint("radius ", radius), err, nil)
		if whole.left == 1000 {
			t.Fatalf("radius %d: the context was never asked, want at least once", radius)
		}
		for left := range 1000 - whole.left {
			what := fmt.Sprintf("radius %d, cancelled at check %d", radius, left)
			got, err := DecodeContext(&countdown{t.Context(), left}, f, xs, ys, k, radius)
			rstest.WantError(t, what, err, context.Canceled)
			if got != nil {
				t.Errorf("%s: got %v, want no list", what, got)
			}
		}
	}

	f = field(t, 0x11d)
	xs, ys = distinctPoints(rng, f, 255), randomBytes(rng, f, 255)
	if _, err := DecodeContext(&countdown{t.Context(), 100}, f, xs, ys, 32, MaxRadius(255, 32)); !errors.Is(err, context.Canceled) {
		t.Errorf("the longest run: got %v", err)
	}
}

func TestRefusedRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	f := field(t, 0x11d)
	xs, ys := distinctPoints(rng, f, 255), randomBytes(rng, f, 255)
	for _, c := range []struct {
		method func(context.Context, *gf256.Field, []byte, []byte, int, int, ...Option) ([][]byte, error)
		k      int
		want   RadiusError
		reason string
	}{
		{DecodeContext, 32, RadiusError{166, MaxRadius(255, 32), 166}, "work"},
		{DecodeContext, 32, RadiusError{167, MaxRadius(255, 32), 166}, "Johnson"},
		{DecodeContext, 223, RadiusError{1<<31 - 1, 17, 17}, "Johnson"},
		{DecodeContext, 1, RadiusError{255, 254, 254}, "Johnson"},
		{DecodeContext, 255, RadiusError{1, 0, 0}, "Johnson"},
		{GuruswamiSudan, 223, RadiusError{17, 16, 17}, "work"},
		{Sudan, 32, RadiusError{145, 144, 166}, "method"},
	} {
		_, err := c.method(t.Context(), f, xs, ys, c.k, c.want.Radius)
		got, ok := errors.AsType[*RadiusError](err)
		if !ok {
			t.Fatalf("k = %d: got %v, want %+v", c.k, err, c.want)
		}
		rstest.Want(t, fmt.Sprint("k = ", c.k), *got, c.want)
		rstest.WantMessage(t, err, "list: ", c.reason)
	}
}

func TestBadInput(t *testing.T) {
	f := field(t, 0xb)
	for _, c := range []struct {
		f         *gf256.Field
		xs, ys    []byte
		k, radius int
		cause     string
	}{
		{nil, []byte{1}, []byte{1}, 1, 0, "field"},
		{new(gf256.Field), []byte{0}, []byte{0}, 1, 0, "field"},
		{f, []byte{1, 2}, []byte{1}, 1, 0, "2 xs but 1 ys"},
		{f, make([]byte, MaxPoints+1), make([]byte, MaxPoints+1), 1, 0, "limit of 4096"},
		{f, nil, nil, 1, 0, "k is 1"},
		{f, []byte{1}, []byte{1}, 0, 0, "k is 0"},
		{f, []byte{1, 8}, []byte{1, 1}, 1, 0, "point 1, (8, 1), is not in GF(8)"},
		{f, []byte{1, 2}, []byte{9, 1}, 1, 0, "point 0, (1, 9), is not in GF(8)"},
		{f, []byte{1, 1}, []byte{5, 5}, 1, 0, "twice"},
		{f, []byte{1, 2}, []byte{5, 5}, 1, -1, "negative"},
	} {
		_, err1 := Decode(c.f, c.xs, c.ys, c.k, c.radius)
		_, err2 := Sudan(t.Context(), c.f, c.xs, c.ys, c.k, c.radius)
		_, err3 := GuruswamiSudan(t.Context(), c.f, c.xs, c.ys, c.k, c.radius)
		errs := []error{err1, err2, err3}
		if c.radius == 0 {
			_, err := WelchBerlekamp(c.f, c.xs, c.ys, c.k)
			errs = append(errs, err)
		}
		for _, err := range errs {
			if text := fmt.Sprint(err); !strings.HasPrefix(text, "list: ") || !strings.Contains(text, c.cause) {
				t.Errorf("got %v, want an error about %q", err, c.cause)
			}
		}
	}
	if _, err := WelchBerlekamp(f, []byte{1}, []byte{1}, 1, Option{}, WithBackend(-1)); !strings.HasPrefix(fmt.Sprint(err), "list: ") {
		t.Errorf("got %v for an unknown backend", err)
	}
	if _, err := WelchBerlekamp(f, []byte{1, 2, 1}, []byte{1, 1, 2}, 1); !strings.Contains(fmt.Sprint(err), "point 2 repeats") {
		t.Errorf("got %v for a repeated x", err)
	}
}
