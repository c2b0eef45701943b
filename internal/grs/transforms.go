package grs

// The two linear stages on a tile: from symbols to syndromes, and from a locator polynomial to
// its roots. Each is an FFT for long codes over GF(256), and a plain matrix product otherwise.
//
// Both visit points, which stand for field elements. The FFT has one for each element, in the
// order of cantor.go. The matrix has one for each locator.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// tileTables are for tiles. Their locators and constants are in the working representation.
type tileTables struct {
	byFFT  bool
	fft    fftTables    // if byFFT
	matrix matrixTables // if not

	search    *vec.Search // the points at which to look for roots, and how to list them
	unweight  *vec.Lookup // 1/v by locator; nil if all are 1
	intoWork  vec.Table   // from stored bytes
	outOfWork vec.Table   // and back

	workLocators  [maxWord]byte   // by position
	position      [fieldSize]byte // by locator
	allowed       row             // Code.allowed(0) in every lane
	allowedBeside [maxWord]byte   // Code.allowed, as a table
	adjacent      spacing         // of a tile that has its rows to itself
	rowPlaces     vec.Offsets     // Code.places for such a tile
}

type fftTables struct {
	moments    *vec.Transform // from symbols
	evaluation *vec.Transform // from a polynomial to its values
	symbolAt   []int          // by point, the position of its locator; 0 if it is none
}

type matrixTables struct {
	checks    *vec.Product // from symbols to syndromes
	powers    *vec.Product // from a polynomial to its values at 1/X, by point
	locatorAt *vec.Lookup  // by point
}

func (c *Code) prepareTile() {
	u, t := c.unit, &c.tile
	unweight := make([]byte, fieldSize)
	for i, x := range c.spec.Locators {
		locator := u.ToWork.Of(x)
		t.workLocators[i] = locator
		t.position[locator] = byte(i)
		unweight[locator] = u.ToWork.Of(c.word.unweight[i])
	}
	if slices.ContainsFunc(c.spec.Multipliers, func(v byte) bool { return v != 1 }) {
		t.unweight = vec.NewLookup(unweight)
	}
	t.intoWork = u.NewTable([]vec.Map{c.intoWork(1)})
	t.outOfWork = u.NewTable([]vec.Map{c.outOfWork(1)})

	t.byFFT = c.worthFFT()
	if t.byFFT {
		basis := newCantor(c.spec.Field)
		c.prepareFFTMoments(basis)
		c.prepareFFTSearch(basis)
	} else {
		t.matrix.checks = u.NewProduct(c.r, c.n, c.checkMap)
		c.prepareMatrixSearch()
	}

	for erasures := range c.r + 1 {
		t.allowedBeside[erasures] = byte(c.allowed(erasures))
	}
	t.allowed = vec.Splat(byte(c.allowed(0)))
	t.adjacent = c.newSpacing(1)
	t.rowPlaces = c.places(lanes)
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// checkMap takes stored symbol i to its term of syndrome j, in the working representation.
func (c *Code) checkMap(j, i int) vec.Map { return c.intoWork(c.CheckColumn(i)[j]) }

func (c *Code) prepareMatrixSearch() {
	u, t := c.unit, &c.tile

	// A point with the locator 0 sees only the constant term, so it is never a root. Such points
	// fill the last block. Point 0 must be one too, because its number pads the lists of roots.
	locators := make([]byte, 1, 1+c.n)
	for _, x := range c.spec.Locators {
		if x != 0 {
			locators = append(locators, x)
		}
	}
	t.search = u.NewSearch(make([]bool, len(locators)), vec.Identity)
	points := t.search.Points()
	locators = append(locators, make([]byte, points-len(locators))...)

	t.matrix.powers = u.NewProduct(points, c.r+1, func(p, j int) vec.Map {
		return u.WorkTimes(c.spec.Field.Pow(locators[p], -j))
	})
	for p, x := range locators {
		locators[p] = u.ToWork.Of(x)
	}
	t.matrix.locatorAt = vec.NewLookup(locators)
}

// prepareFFTMoments makes a transform that works on the bytes as they are stored. Then
// multipliers of 1, which are common, cost nothing.
func (c *Code) prepareFFTMoments(basis cantor) {
	const block = vec.MomentsBlock
	fft := &c.tile.fft
	groups := roundUp(c.r, block) / block
	var maps []vec.Map
	for first := 0; first < fieldSize; first += block {
		for _, x := range basis.point[first:][:block] {
			// A point that is no locator reads symbol 0, with the weight 0.
			var position int
			var weight vec.Map
			if c.position[x] >= 0 {
				position = int(c.position[x])
				weight = c.storedTimes(c.spec.Multipliers[position])
			}
			fft.symbolAt = append(fft.symbolAt, position)
			maps = append(maps, weight)
		}
		for _, constant := range basis.constants(first, block, groups) {
			maps = append(maps, c.storedTimes(constant))
		}
	}
	fft.moments = c.unit.NewMoments(c.r, maps)
}

func (c *Code) prepareFFTSearch(basis cantor) {
	const block = vec.EvaluateBlock
	u, t := c.unit, &c.tile
	var maps []vec.Map
	for first := 0; first < fieldSize; first += block {
		for _, constant := range basis.constants(first, block, c.r/block+1) {
			maps = append(maps, u.WorkTimes(constant))
		}
	}
	t.fft.evaluation = u.NewEvaluation(c.r+1, maps)

	wanted := make([]bool, fieldSize)
	for p, x := range basis.point {
		wanted[p] = x != 0 && c.position[x] >= 0
	}
	t.search = u.NewSearch(wanted, basis.basis.Then(u.ToWork))
}

// A spacing says that symbol i of a tile is in row i·stride. The stride is more than 1 when the
// rows of several tiles are interleaved, as their words were.
type spacing struct {
	stride int
	points vec.Points // the same for the FFT, if it is used
}

func (c *Code) newSpacing(stride int) spacing {
	if !c.tile.byFFT {
		return spacing{stride: stride}
	}
	rows := make([]int, len(c.tile.fft.symbolAt))
	for p, i := range c.tile.fft.symbolAt {
		rows[p] = i * stride
	}
	return spacing{stride, vec.NewPoints(rows)}
}

// moments sets s.current[:r] to the moments of the symbols. A word is clean exactly when all
// are zero. Meanwhile it prefetches next.
func (c *Code) moments(s *Scratch, symbols []row, at *spacing, next []byte) {
	if c.tile.byFFT {
		c.unit.Moments(s.current[:], c.tile.fft.moments, symbols, &at.points, next, &s.spare)
	} else {
		c.unit.Multiply(s.current[:], c.tile.matrix.checks, symbols, at.stride, c.n)
	}
}

// toSyndromes turns moments into syndromes in the working representation, in place. Those
// from the matrix are that already.
func (c *Code) toSyndromes(moments *rows) {
	if c.tile.byFFT {
		all := vec.Bytes(moments[:c.r])
		c.unit.Apply(all, all, &c.tile.intoWork)
		c.unit.RebaseMoments(moments[:], c.r)
	}
}

// findRoots lists in dst each lane's locators X with s.polynomial(1/X) = 0, and then zeros. A
// lane's list starts after as many zeros as its erasures, in s.state, exceed fewestErased.
func (c *Code) findRoots(s *Scratch, dst []row, degree, fewestErased int) {
	u, t := c.unit, &c.tile
	if t.byFFT {
		// The points are the locators themselves, so the polynomial is reversed.
		for j := range degree + 1 {
			s.temporary[j] = s.polynomial[degree-j]
		}
		u.Rebase(s.temporary[:], degree+1)
		u.Chien(&s.marks, t.search, t.fft.evaluation, s.temporary[:], degree+1)
	} else {
		u.Multiply(s.temporary[:], t.matrix.powers, s.polynomial[:], 1, degree+1)
		u.ZeroBits(&s.marks, t.search, s.temporary[:])
	}
	u.Roots(dst, &s.marks, t.search, &s.state[vec.Erased], fewestErased, &s.spare)
	if !t.byFFT {
		u.Translate(dst, dst, t.matrix.locatorAt) // the matrix lists its points by number
	}
}
