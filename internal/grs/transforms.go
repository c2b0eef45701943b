package grs

// The two linear stages on a tile: from symbols to syndromes, and from a
// polynomial to its value at every 1/X_i. Each is an FFT for long codes over
// GF(256), and a plain matrix product otherwise.

import "github.com/rsmend/rsmend/internal/vec"

type tileTables struct {
	fft                bool
	checks, evaluation *vec.Transform
	symbolAt           []int // the position at each point of checks
	errorAt            []int // and of evaluation, or −1

	denseChecks               *vec.Product
	densePowers, denseSquares *vec.Product // of 1/X_i
	denseForney               vec.Table

	workLocators  [maxWord]byte
	allowed       row           // errors, where there are no erasures
	allowedBeside [maxWord]byte // and by their number
	adjacent      spacing
}

func (c *Code) prepareTile() {
	f, u, t := c.spec.Field, c.unit, &c.tile
	fftProducts := 256 * (3 + c.r/vec.MomentsBlock)
	t.fft = f.Bits() == 8 && c.n*roundUp(c.r, 4) > fftProducts*5/4
	if t.fft {
		c.prepareFFT()
	} else {
		c.prepareDense()
	}
	for i, x := range c.spec.Locators {
		t.workLocators[i] = u.ToWork.Of(x)
	}
	for erasures := range c.r + 1 {
		t.allowedBeside[erasures] = byte(c.allowed(erasures))
	}
	t.allowed, t.adjacent = vec.Splat(byte(c.allowed(0))), c.newSpacing(1)
}

// forneyMap takes evaluator/derivative to the stored error at a position.
func (c *Code) forneyMap(i int) vec.Map {
	return c.outOfWork(c.spec.Field.Div(c.spec.Locators[i], c.spec.Multipliers[i]))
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

func (c *Code) prepareDense() {
	f, u, t := c.spec.Field, c.unit, &c.tile
	t.denseChecks = u.NewProduct(c.r, c.n, func(j, i int) vec.Map { return c.intoWork(c.CheckColumn(i)[j]) })
	powers := func(step, count int) *vec.Product {
		// The locator 0 sees only constant terms, so it is never a root.
		return u.NewProduct(c.n, count, func(i, j int) vec.Map { return u.WorkTimes(f.Pow(c.spec.Locators[i], -step*j)) })
	}
	t.densePowers, t.denseSquares = powers(1, c.r+1), powers(2, c.r/2+1)
	forney := make([]vec.Map, c.n)
	for i := range forney {
		forney[i] = c.forneyMap(i)
	}
	t.denseForney = u.NewTable(forney)
}

func (c *Code) prepareFFT() {
	f, u, t, basis := c.spec.Field, c.unit, &c.tile, newCantor(c.spec.Field)
	maps := func(first, block, groups, power int) (maps []vec.Map) {
		for _, constant := range basis.constants(first, block, groups) {
			maps = append(maps, u.WorkTimes(f.Pow(constant, power)))
		}
		return maps
	}

	var checks []vec.Map
	groups := roundUp(c.r, vec.MomentsBlock) / vec.MomentsBlock
	for first := 0; first < 256; first += vec.MomentsBlock {
		for _, x := range basis.point[first:][:vec.MomentsBlock] {
			// A point that is no locator reads symbol 0 with the weight 0.
			i, weight := int(c.position[x]), vec.Map{}
			if i >= 0 {
				weight = c.intoWork(c.spec.Multipliers[i])
			}
			t.symbolAt, checks = append(t.symbolAt, max(i, 0)), append(checks, weight)
		}
		checks = append(checks, maps(first, vec.MomentsBlock, groups, 1)...)
	}
	t.checks = u.NewTransform(c.r, vec.MomentsBlock, checks)

	// Squaring every constant gives the transform at the squares of the points.
	var evaluation []vec.Map
	groups = c.r/vec.EvaluateBlock + 1
	for first := 0; first < 256; first += vec.EvaluateBlock {
		for _, y := range basis.point[first:][:vec.EvaluateBlock] {
			i, value := -1, vec.Map{}
			if y != 0 {
				i = int(c.position[f.Inv(y)])
			}
			if i >= 0 {
				value = c.forneyMap(i)
			}
			t.errorAt, evaluation = append(t.errorAt, i), append(evaluation, value)
		}
		for power := 1; power <= 2; power++ {
			evaluation = append(evaluation, maps(first, vec.EvaluateBlock, groups, power)...)
		}
	}
	t.evaluation = u.NewTransform(c.r+1, vec.EvaluateBlock, evaluation)
}

// A spacing says that symbol i of a tile is in row i·stride.
type spacing struct {
	stride          int
	symbols, errors vec.Points
}

func (c *Code) newSpacing(stride int) spacing {
	if !c.tile.fft {
		return spacing{stride: stride}
	}
	points := func(positions []int) vec.Points {
		rows := make([]int, len(positions))
		for p, i := range positions {
			rows[p] = max(i*stride, -1)
		}
		return vec.NewPoints(rows)
	}
	return spacing{stride, points(c.tile.symbolAt), points(c.tile.errorAt)}
}

// moments sets s.current[:r] to the syndromes of the symbols, in whichever basis
// is cheapest; a word is clean exactly when all are zero. It prefetches next.
func (c *Code) moments(s *Scratch, symbols []row, at *spacing, next []byte) {
	if c.tile.fft {
		c.unit.Moments(s.current[:], c.tile.checks, symbols, &at.symbols, next, &s.spare)
	} else {
		c.unit.Multiply(s.current[:], c.tile.denseChecks, symbols, at.stride, c.n)
	}
}

// syndromes turns moments into syndromes, in place.
func (c *Code) syndromes(moments *rows) {
	if c.tile.fft {
		c.unit.RebaseMoments(moments[:], c.r)
	}
}

// forney evaluates the polynomials in s at every position, which destroys them, and
// sets the rows of errors and s.state.
func (c *Code) forney(s *Scratch, length int, errors []row, at *spacing) {
	u, t, odd := c.unit, &c.tile, (length+1)/2
	p := vec.Polynomials{Locator: s.locator[:], Derivative: s.derivative[:], Evaluator: s.evaluator[:]}
	if t.fft {
		u.Rebase(p.Locator, length+1)
		u.Rebase(p.Derivative, odd)
		u.Rebase(p.Evaluator, length)
		u.ForneyFFT(&s.state, errors, &at.errors, t.evaluation, p, length, &s.spare)
		return
	}
	// Each polynomial's rows are free for the next one's values.
	values := vec.Polynomials{Locator: s.values[:], Derivative: p.Locator, Evaluator: p.Derivative}
	u.Multiply(values.Locator, t.densePowers, p.Locator, 1, length+1)
	u.Multiply(values.Derivative, t.denseSquares, p.Derivative, 1, odd)
	u.Multiply(values.Evaluator, t.densePowers, p.Evaluator, 1, length)
	u.Forney(&s.state, errors, at.stride, values, &t.denseForney)
}
