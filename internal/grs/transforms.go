package grs

// The two linear stages on a tile: from symbols to syndromes, and from a locator to its
// roots. Each is an FFT for long codes over GF(256), and a plain matrix product otherwise.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

type tileTables struct {
	fft                bool
	checks, evaluation *vec.Transform
	symbolAt           []int // the position at each point
	intoWork           vec.Table

	denseChecks, densePowers *vec.Product
	locatorAt                *vec.Lookup // by point, for densePowers

	search    *vec.Search
	unweight  *vec.Lookup // 1/v by locator, in the working representation; nil if all are 1
	outOfWork vec.Table

	workLocators  [maxWord]byte
	position      [256]byte     // by those
	allowed       row           // errors, where there are no erasures
	allowedBeside [maxWord]byte // and by their number
	adjacent      spacing
	rowPlaces     vec.Offsets
}

func (c *Code) prepareTile() {
	f, u, t := c.spec.Field, c.unit, &c.tile
	unweight := make([]byte, 256)
	for i, x := range c.spec.Locators {
		x = u.ToWork.Of(x)
		t.workLocators[i], t.position[x], unweight[x] = x, byte(i), u.ToWork.Of(c.word.unweight[i])
	}
	if slices.ContainsFunc(c.spec.Multipliers, func(v byte) bool { return v != 1 }) {
		t.unweight = vec.NewLookup(unweight)
	}
	t.intoWork, t.outOfWork = u.NewTable([]vec.Map{c.intoWork(1)}), u.NewTable([]vec.Map{c.outOfWork(1)})

	// BenchmarkSweep sets the FFT's handicap, of a quarter, for its additions.
	fftProducts := 256 * (3 + c.r/vec.MomentsBlock)
	t.fft = f.Bits() == 8 && c.n*roundUp(c.r, 4) > fftProducts*5/4
	if t.fft {
		c.prepareFFT()
	} else {
		c.prepareDense()
	}
	for erasures := range c.r + 1 {
		t.allowedBeside[erasures] = byte(c.allowed(erasures))
	}
	t.allowed, t.adjacent, t.rowPlaces = vec.Splat(byte(c.allowed(0))), c.newSpacing(1), c.places(lanes)
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// intoWork takes a stored byte to its multiple in the working representation.
func (c *Code) intoWork(multiple byte) vec.Map {
	return c.toField.Then(vec.Times(c.spec.Field, multiple)).Then(c.unit.ToWork)
}

// outOfWork goes the other way.
func (c *Code) outOfWork(multiple byte) vec.Map {
	return c.unit.FromWork.Then(vec.Times(c.spec.Field, multiple)).Then(c.toStored)
}

// storedTimes multiplies a stored byte.
func (c *Code) storedTimes(multiple byte) vec.Map {
	return c.toField.Then(vec.Times(c.spec.Field, multiple)).Then(c.toStored)
}

func (c *Code) prepareDense() {
	f, u, t := c.spec.Field, c.unit, &c.tile
	t.denseChecks = u.NewProduct(c.r, c.n, func(j, i int) vec.Map { return c.intoWork(c.CheckColumn(i)[j]) })

	// A point with the locator 0 sees only the constant term, so it is never a root.
	// Point 0 must be such a one, because its name pads the lists.
	locators := slices.Insert(slices.DeleteFunc(slices.Clone(c.spec.Locators), func(x byte) bool { return x == 0 }), 0, 0)
	t.search = u.NewSearch(make([]bool, len(locators)), vec.Identity)
	locators = append(locators, make([]byte, t.search.Points()-len(locators))...)
	t.densePowers = u.NewProduct(t.search.Points(), c.r+1, func(p, j int) vec.Map { return u.WorkTimes(f.Pow(locators[p], -j)) })
	for p, x := range locators {
		locators[p] = u.ToWork.Of(x)
	}
	t.locatorAt = vec.NewLookup(locators)
}

// The moments are of the bytes as they are stored. Then multipliers of 1, which are
// common, cost nothing.
func (c *Code) prepareFFT() {
	u, t, basis := c.unit, &c.tile, newCantor(c.spec.Field)
	var checks, evaluation []vec.Map
	var wanted []bool
	for first := 0; first < 256; first += vec.MomentsBlock {
		for _, x := range basis.point[first:][:vec.MomentsBlock] {
			// A point that is no locator reads symbol 0 with the weight 0.
			i, weight := int(c.position[x]), vec.Map{}
			if i >= 0 {
				weight = c.storedTimes(c.spec.Multipliers[i])
			}
			t.symbolAt, checks, wanted = append(t.symbolAt, max(i, 0)), append(checks, weight), append(wanted, i >= 0 && x != 0)
		}
		for _, constant := range basis.constants(first, vec.MomentsBlock, roundUp(c.r, vec.MomentsBlock)/vec.MomentsBlock) {
			checks = append(checks, c.storedTimes(constant))
		}
	}
	for first := 0; first < 256; first += vec.EvaluateBlock {
		for _, constant := range basis.constants(first, vec.EvaluateBlock, c.r/vec.EvaluateBlock+1) {
			evaluation = append(evaluation, u.WorkTimes(constant))
		}
	}
	t.checks, t.evaluation = u.NewMoments(c.r, checks), u.NewEvaluation(c.r+1, evaluation)
	t.search = u.NewSearch(wanted, basis.basis.Then(u.ToWork))
}

// A spacing says that symbol i of a tile is in row i·stride.
type spacing struct {
	stride  int
	symbols vec.Points
}

func (c *Code) newSpacing(stride int) spacing {
	if !c.tile.fft {
		return spacing{stride: stride}
	}
	rows := make([]int, len(c.tile.symbolAt))
	for p, i := range c.tile.symbolAt {
		rows[p] = i * stride
	}
	return spacing{stride, vec.NewPoints(rows)}
}

// moments sets s.current[:r] to the syndromes of the symbols, in whichever form
// is cheapest; a word is clean exactly when all are zero. It prefetches next.
func (c *Code) moments(s *Scratch, symbols []row, at *spacing, next []byte) {
	if c.tile.fft {
		c.unit.Moments(s.current[:], c.tile.checks, symbols, &at.symbols, next, &s.spare)
	} else {
		c.unit.Multiply(s.current[:], c.tile.denseChecks, symbols, at.stride, c.n)
	}
}

// syndromes turns moments into syndromes in the working representation, in place.
func (c *Code) syndromes(moments *rows) {
	if all := vec.Bytes(moments[:c.r]); c.tile.fft {
		c.unit.Apply(all, all, &c.tile.intoWork)
		c.unit.RebaseMoments(moments[:], c.r)
	}
}

// findRoots lists the locators X with s.locator(1/X) = 0, as Unit.Roots does with the
// erasures for waits.
func (c *Code) findRoots(s *Scratch, dst []row, degree, first int) {
	u, t := c.unit, &c.tile
	if t.fft {
		// The points are the locators themselves, so the polynomial is reversed.
		for j := range degree + 1 {
			s.values[j] = s.locator[degree-j]
		}
		u.Rebase(s.values[:], degree+1)
		u.Chien(&s.marks, t.search, t.evaluation, s.values[:], degree+1)
	} else {
		u.Multiply(s.values[:], t.densePowers, s.locator[:], 1, degree+1)
		u.ZeroBits(&s.marks, t.search, s.values[:])
	}
	if u.Roots(dst, &s.marks, t.search, &s.state[vec.Erased], first, &s.spare); !t.fft {
		u.Translate(dst, dst, t.locatorAt)
	}
}
