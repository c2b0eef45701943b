package grs

// The two linear stages by themselves, for package kernels. No locator is 0, the frames
// have depth 1, and the caller has checked the slices.

import "github.com/rsmend/rsmend/internal/vec"

// EachSyndromes sets dst to the syndromes of each word in turn.
func (f *Frames) EachSyndromes(dst, words []byte) {
	s := GetScratch()
	defer s.Release()
	count, span := len(words)/f.n, max(f.r, vec.MinSpan)
	for first := 0; first < count; first += f.groupWords() {
		g := group{first: first, words: min(f.groupWords(), count-first)}
		symbols, out := f.load(s, words, g), dst[first*f.r:][:g.words*f.r]
		for i, top := range f.first {
			f.moments(s, symbols[top:], &f.spacing, f.upcoming(words, g, i))
			f.syndromes(&s.current)
			all := vec.Bytes(s.current[:f.r])
			f.unit.Apply(all, all, &f.tile.outOfWork)
			if f.tiles == 1 && len(out) == lanes*span {
				clear(out)
				f.unit.Scatter(out, span, s.current[:span], &s.spare)
				continue
			}
			staged := vec.Bytes(s.values[:span])
			clear(staged)
			f.unit.Scatter(staged, span, s.current[:span], &s.spare)
			for word := i; word < g.words; word, staged = word+f.tiles, staged[span:] {
				copy(out[word*f.r:][:f.r], staged)
			}
		}
	}
}

// EachRoots sets bit i of dst[p] if 1/X_i is a root of polynomial p. Each has so many
// terms, at most one more than the checks.
func (c *Code) EachRoots(dst [][4]uint64, polynomials []byte, terms int) {
	s := GetScratch()
	defer s.Release()
	span := max(terms, vec.MinSpan)
	for s.state[vec.Erased] = (row{}); len(dst) > 0; {
		count := min(lanes, len(dst))
		units, found := polynomials[:count*terms], dst[:count]
		if polynomials, dst = polynomials[len(units):], dst[count:]; len(units) < lanes*span {
			staged := vec.Bytes(s.current[:span])
			clear(staged)
			for l := range count {
				copy(staged[l*span:], units[l*terms:][:terms])
			}
			units = staged
		}
		c.unit.Gather(s.locator[:span], units, &s.spare)
		all, roots := vec.Bytes(s.locator[:terms]), s.roots[:terms-1]
		c.unit.Apply(all, all, &c.tile.intoWork)
		if clear(found); terms > 1 {
			c.findRoots(s, roots, terms-1, 0)
		}
		for k := range roots {
			for l, x := range roots[k][:count] {
				i := c.tile.position[x]
				found[l][i/64] |= uint64(min(x, 1)) << (i % 64)
			}
		}
		for zero := ^c.unit.Union(s.locator[:terms]) & (1<<count - 1); zero != 0; zero &= zero - 1 {
			for i := range c.n {
				found[vec.Lowest(zero)][i/64] |= 1 << (i % 64)
			}
		}
	}
}
