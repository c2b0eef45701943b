package rsmend_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/bits"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
)

// Properties run from a fixed seed, unless -rapid.seed gives another.
func TestMain(m *testing.M) {
	flag.Parse()
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": fmt.Sprint(rstest.Rounds(200)), "rapid.nofailfile": "true"}
	flag.Visit(func(f *flag.Flag) { delete(defaults, f.Name) })
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func newCode(t rstest.Fataler, p rsmend.Params, opts ...rsmend.Option) *rsmend.Code {
	t.Helper()
	c, err := rsmend.New(p, opts...)
	if err != nil {
		t.Fatalf("New(%+v): %v", p, err)
	}
	return c
}

func symbolCount(poly int) int { return 1 << (bits.Len(uint(poly)) - 1) }

func oracleOf(p rsmend.Params) *rstest.Oracle {
	return rstest.NewCyclicOracle(p.Poly, p.N, p.K, p.FirstRoot, p.RootStep, p.DualBasis)
}

// randomFrames returns so many encoded frames.
func randomFrames(t rstest.Fataler, c *rsmend.Code, rng rstest.Rand, count int) []byte {
	t.Helper()
	frames, err := c.AppendFrames(nil, rng.Symbols(count*c.DataSize(), symbolCount(c.Params().Poly)))
	if err != nil {
		t.Fatalf("AppendFrames: %v", err)
	}
	return frames
}

func wordStart(p rsmend.Params, word int) int {
	return word/p.Interleave*p.Interleave*p.N + word%p.Interleave
}

func wordOf(p rsmend.Params, frames []byte, word int) []byte {
	symbols := make([]byte, p.N)
	for i := range symbols {
		symbols[i] = frames[wordStart(p, word)+i*p.Interleave]
	}
	return symbols
}

// damageFrames damages each word as amount says, and returns the erasures.
func damageFrames(p rsmend.Params, rng rstest.Rand, frames []byte, amount func(word int) (errors, erasures int)) (erased []int) {
	for word := range len(frames) / p.N {
		errors, erasures := amount(word)
		start := wordStart(p, word)
		for _, offset := range rng.Damage(frames[start:], p.N, p.Interleave, symbolCount(p.Poly), errors, erasures) {
			erased = append(erased, start+offset)
		}
	}
	return erased
}

// A verdict is everything that decoding a batch should give.
type verdict struct {
	frames            []byte
	counts, positions []int
	stats             rsmend.Stats
}

// judge asks the oracle about every word. If sent is not nil, words within reach
// of it are taken to decode to it, which is quicker.
func judge(p rsmend.Params, sent, received []byte, erasures []int, maxErrors int) verdict {
	oracle, words := oracleOf(p), len(received)/p.N
	v := verdict{frames: bytes.Clone(received), counts: make([]int, words), stats: rsmend.Stats{Words: words}}
	erased := make([][]int, words)
	for _, offset := range slices.Compact(slices.Sorted(slices.Values(erasures))) {
		word := offset/(p.N*p.Interleave)*p.Interleave + offset%p.Interleave
		erased[word] = append(erased[word], offset/p.Interleave%p.N)
	}
	for word := range words {
		symbols := wordOf(p, received, word)
		var codeword []byte
		if sent != nil {
			codeword = wordOf(p, sent, word)
		}
		wrong := 0
		for i := range codeword {
			if codeword[i] != symbols[i] && !slices.Contains(erased[word], i) {
				wrong++
			}
		}
		if sent == nil || wrong > maxErrors || 2*wrong+len(erased[word]) > p.N-p.K {
			codeword = oracle.Decode(symbols, erased[word], maxErrors)
		}
		for i, symbol := range codeword {
			if at := wordStart(p, word) + i*p.Interleave; symbol != symbols[i] {
				v.frames[at], v.positions = symbol, append(v.positions, at)
				v.counts[word]++
			}
		}
		v.stats.Repaired += min(v.counts[word], 1)
		if codeword == nil {
			v.counts[word] = -1
			v.stats.Failed++
		}
	}
	slices.Sort(v.positions)
	v.stats.Changed = len(v.positions)
	return v
}

// check holds every decoding call of c to the verdict.
func (v verdict) check(t rstest.Fataler, c *rsmend.Code, received []byte, erasures []int) {
	t.Helper()
	frames, counts := bytes.Clone(received), slices.Repeat([]int{99}, len(v.counts))
	compare := func(call string, stats rsmend.Stats, err error) {
		t.Helper()
		what := fmt.Sprint(c.Backend(), " ", call)
		rstest.Want(t, what, stats, v.stats)
		rstest.WantError(t, what, err, rstest.ErrorIf(stats.Failed > 0, rsmend.ErrUncorrectable))
		if !slices.Equal(counts, v.counts) {
			t.Fatalf("%v %s: counts %v, want %v", c.Backend(), call, counts, v.counts)
		}
		if !bytes.Equal(frames, v.frames) {
			t.Fatalf("%v %s: wrong bytes", c.Backend(), call)
		}
		copy(frames, received)
	}
	stats, err := c.DecodeBatch(frames, erasures, counts)
	compare("DecodeBatch", stats, err)
	positions, stats, err := c.DecodePositions(frames, erasures, counts, []int{-7})
	compare("DecodePositions", stats, err)
	if positions[0] != -7 || !slices.Equal(positions[1:], v.positions) {
		t.Fatalf("%v: positions %v, want -7 and %v", c.Backend(), positions, v.positions)
	}

	size := min(c.FrameSize(), len(frames))
	first := slices.DeleteFunc(slices.Clone(erasures), func(offset int) bool { return offset >= size })
	if _, err := c.Decode(frames[:size], first); size > 0 &&
		(!bytes.Equal(frames[:size], v.frames[:size]) || (err != nil) != slices.Contains(v.counts[:size/c.Params().N], -1)) {
		t.Fatalf("%v Decode: %v, or wrong bytes", c.Backend(), err)
	}
	if len(erasures) == 0 {
		intact := v.stats.Repaired+v.stats.Failed == 0
		if ok, err := c.Verify(received); err != nil || ok != intact {
			t.Fatalf("%v Verify = %v, %v; want %v", c.Backend(), ok, err, intact)
		}
	}
}

// drawParams favours the edges: full length, little parity and little data.
func drawParams(t *rapid.T) rsmend.Params {
	p := rsmend.Params{Poly: rapid.SampledFrom(append([]int{0x11d, 0x187}, rstest.Polys...)).Draw(t, "Poly")}
	order := symbolCount(p.Poly) - 1
	p.N = rapid.OneOf(rapid.Just(order), rapid.IntRange(2, order)).Draw(t, "N")
	parity := rapid.OneOf(rapid.IntRange(1, min(p.N-1, 40)), rapid.IntRange(min(p.N-1, 14), min(p.N-1, 66)))
	p.K = p.N - parity.Draw(t, "parity")
	p.FirstRoot = rapid.IntRange(0, 2*order).Draw(t, "FirstRoot")
	p.RootStep = rapid.SampledFrom([]int{1, 2, 11, 13, order - 1}).Draw(t, "RootStep")
	p.DualBasis = p.Poly == 0x187 && rapid.Bool().Draw(t, "DualBasis")
	p.Interleave = rapid.SampledFrom([]int{1, 1, 1, 1, 2, 3, 5, 15, 16, 17, 64, 100}).Draw(t, "Interleave")
	return p
}

func TestContract(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, rng := drawParams(t), rstest.NewRand(rapid.Uint64().Draw(t, "seed"))
		r := p.N - p.K
		count := []int{1, 3, 20, 63, 64, 65, 130}[rng.IntN(7)]
		if p.Interleave > 5 {
			count = 1 + count*4/p.Interleave
		}
		sent := randomFrames(t, newCode(t, p), rng, count)

		// How many words are damaged, and how badly, decides which path they take.
		percent, mostErased := []int{0, 3, 30, 95, 100, 100}[rng.IntN(6)], []int{0, 0, 0, 1, r / 2, r + 1}[rng.IntN(6)]
		mostErrors, maxErrors := []int{1, 2, r, r, r}[rng.IntN(5)], []int{r, r, r, rng.IntN(r)}[rng.IntN(4)]
		received := bytes.Clone(sent)
		erasures := damageFrames(p, rng, received, func(int) (int, int) {
			if rng.IntN(100) >= percent {
				return 0, 0
			}
			erased := rng.IntN(mostErased + 1)
			capacity := max(r-erased, 0) / 2
			return min(mostErrors, []int{rng.IntN(capacity + 1), capacity, capacity, capacity + 1, p.N}[rng.IntN(5)]), erased
		})
		switch erasures = append(erasures, erasures[:len(erasures)/8*rng.IntN(2)]...); rng.IntN(3) {
		case 0:
			slices.Sort(erasures)
		case 1:
			rng.Shuffle(len(erasures), func(i, j int) { erasures[i], erasures[j] = erasures[j], erasures[i] })
		}

		v := judge(p, sent, received, erasures, maxErrors)
		for _, b := range kernels.Available() {
			v.check(t, newCode(t, p, rsmend.WithBackend(b), rsmend.WithMaxErrors(maxErrors)), received, erasures)
		}
		v.check(t, newCode(t, p, rsmend.WithSugiyama(), rsmend.WithMaxErrors(maxErrors)), received, erasures)
	})
}

func TestEncodeMakesCodewords(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, rng := drawParams(t), rstest.NewRand(rapid.Uint64().Draw(t, "seed"))
		count := 1 + rng.IntN(140)/(1+p.Interleave/4)
		data := rng.Symbols(count*p.K*p.Interleave, symbolCount(p.Poly))
		var want []byte
		for _, b := range kernels.Available() {
			c := newCode(t, p, rsmend.WithBackend(b))
			frames := rng.Bytes(count * c.FrameSize()) // the parity starts as anything
			for i := range count {
				copy(frames[i*c.FrameSize():], data[i*c.DataSize():][:c.DataSize()])
			}
			if err := c.Encode(frames); err != nil {
				t.Fatal(err)
			}
			kept, err := c.AppendData(nil, frames)
			rstest.WantError(t, b.String(), err, nil)
			rstest.WantSlice(t, b.String()+": the data after Encode", kept, data)
			if want != nil {
				rstest.WantSlice(t, b.String()+", beside the backend before it", frames, want)
			}
			want = frames
		}
		oracle := oracleOf(p)
		for word := range count * p.Interleave {
			if symbols := wordOf(p, want, word); int(slices.Max(symbols)) >= symbolCount(p.Poly) || !oracle.IsCodeword(symbols) {
				t.Fatalf("word %d is %v, want a codeword", word, symbols)
			}
		}
	})
}
