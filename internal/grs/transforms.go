package grs

// The two linear stages on a tile: from symbols to syndromes, and from a
// polynomial to its value at every 1/X_i. Each is an FFT for long codes over
// GF(256), and a plain matrix product otherwise.

import "github.com/rsmend/rsmend/internal/vec"

type tileTables struct {
	fft          bool
	checks       *vec.Transform
	evaluation   *vec.Transform
	symbolAt     []int         // by point of checks
	points       [2]vec.Points // of evaluation, by argument
	denseChecks  *vec.Product
	densePowers  [2]*vec.Product // by argument
	forney       vec.Table       // from evaluator/derivative to the stored error
	workLocators [maxWord]byte
	allowed      row // errors, where there are no erasures
	adjacent     spacing
}

// An argument says where a polynomial is evaluated for position i.
type argument int

const (
	atInverse        argument = iota // 1/X_i
	atInverseSquared                 // 1/X_i²
)

func (c *Code) argument(a argument, i int) byte {
	return c.spec.Field.Pow(c.spec.Locators[i], -1-int(a))
}

func (c *Code) prepareTile() {
	f, u, t := c.spec.Field, c.unit, &c.tile
	fftProducts := 256 * (2 + roundUp(c.r, vec.MomentsBlock)/vec.MomentsBlock)
	t.fft = f.Bits() == 8 && c.n*roundUp(c.r, 4) > fftProducts*5/4
	if t.fft {
		c.prepareFFT()
	} else {
		c.prepareDense()
	}
	forney := make([]vec.Map, c.n)
	for i, x := range c.spec.Locators {
		forney[i] = c.outOfWork(f.Div(x, c.spec.Multipliers[i]))
		t.workLocators[i] = u.ToWork.Of(x)
	}
	t.forney, t.allowed, t.adjacent = u.NewTable(forney), vec.Splat(byte(c.allowed(0))), c.newSpacing(1)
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
	t.denseChecks = u.NewProduct(c.r, c.n, func(j, i int) vec.Map { return c.intoWork(c.check(j, i)) })
	for a := range t.densePowers {
		t.densePowers[a] = u.NewProduct(c.n, c.r>>a+1, func(i, j int) vec.Map {
			return u.WorkTimes(f.Pow(c.argument(argument(a), i), j))
		})
	}
}

// check returns the entry of the check matrix for syndrome j and position i.
func (c *Code) check(j, i int) byte {
	f := c.spec.Field
	return f.Mul(c.spec.Multipliers[i], f.Pow(c.spec.Locators[i], j))
}

func (c *Code) prepareFFT() {
	u, t, basis := c.unit, &c.tile, newCantor(c.spec.Field)
	maps := func(first, block, groups int) (maps []vec.Map) {
		for _, constant := range basis.constants(first, block, groups) {
			maps = append(maps, u.WorkTimes(constant))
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
		checks = append(checks, maps(first, vec.MomentsBlock, groups)...)
	}
	t.checks = u.NewTransform(groups, checks)

	var evaluation []vec.Map
	groups = c.r/u.Block() + 1
	for first := 0; first < 256; first += u.Block() {
		evaluation = append(evaluation, maps(first, u.Block(), groups)...)
	}
	t.evaluation = u.NewTransform(groups, evaluation)

	for a := range t.points {
		// A point that is no argument writes to the spare row, n.
		var after [256]int
		for i := range c.n {
			after[c.argument(argument(a), i)] = i - c.n
		}
		rows := make([]int, 256)
		for p, x := range basis.point {
			rows[p] = c.n + after[x]
		}
		t.points[a] = vec.NewPoints(rows)
	}
}

// A spacing says that symbol i of a tile is in row i·stride.
type spacing struct {
	stride int
	points vec.Points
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

// moments sets s.current[:r] to the syndromes of the symbols, in whichever basis
// is cheapest; a word is clean exactly when all are zero. It prefetches next.
func (c *Code) moments(s *Scratch, symbols []row, at *spacing, next []byte) {
	if c.tile.fft {
		c.unit.Moments(s.current[:], c.tile.checks, symbols, &at.points, next, &s.spare)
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

// evaluate sets dst[i] to the value of p[:count] for position i. It destroys p,
// and needs spare rows in dst.
func (c *Code) evaluate(dst []row, p *rows, count int, a argument) {
	if c.tile.fft {
		c.unit.Rebase(p[:], count)
		c.unit.Evaluate(dst, &c.tile.points[a], c.tile.evaluation, p[:], count)
	} else {
		c.unit.Multiply(dst, c.tile.densePowers[a], p[:], 1, count)
	}
}
