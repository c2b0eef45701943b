package grs

// The two linear stages by themselves, for package kernels. No locator is 0, the frames
// have depth 1, and the caller has checked the slices.
//
// The kernels that transpose move at least vec.MinPitch bytes for each of all 64 lanes. Input or
// output of any other shape goes through a padded copy.

import "github.com/rsmend/rsmend/internal/vec"

// EachSyndromes sets dst to the syndromes of each word in turn.
func (f *Frames) EachSyndromes(dst, words []byte) {
	c := f.code
	s := GetScratch()
	defer s.Release()
	count := len(words) / c.n
	for first := 0; first < count; first += f.groupWords() {
		g := group{first: first, words: min(f.groupWords(), count-first)}
		symbols := f.load(s, words, g)
		for i, top := range f.topRows {
			c.moments(s, symbols[top:], &f.spacing, f.upcoming(words, g, i))
			c.toSyndromes(&s.current)
			all := vec.Bytes(s.current[:c.r])
			c.unit.Apply(all, all, &c.tile.outOfWork)
			f.storeSyndromes(s, dst[first*c.r:][:g.words*c.r], g, i)
		}
	}
}

// storeSyndromes moves those of one tile from s.current to dst, which has r bytes for each word
// of the group.
func (f *Frames) storeSyndromes(s *Scratch, dst []byte, g group, tile int) {
	c := f.code
	pitch := max(c.r, vec.MinPitch)
	if f.tiles == 1 && len(dst) == lanes*pitch {
		clear(dst)
		c.unit.Scatter(dst, pitch, s.current[:pitch], &s.spare)
		return
	}
	staged := vec.Bytes(s.temporary[:pitch])
	clear(staged)
	c.unit.Scatter(staged, pitch, s.current[:pitch], &s.spare)
	for word := tile; word < g.words; word += f.tiles {
		copy(dst[word*c.r:][:c.r], staged)
		staged = staged[pitch:]
	}
}

// EachRoots sets bit i of dst[p] if 1/X_i is a root of polynomial p. Each has so many
// terms, at most one more than the checks.
func (f *Frames) EachRoots(dst [][wordRows]uint64, polynomials []byte, terms int) {
	s := GetScratch()
	defer s.Release()
	s.state[vec.Erased] = row{} // for findRoots
	for len(dst) > 0 {
		count := min(lanes, len(dst))
		f.code.loadPolynomials(s, polynomials[:count*terms], terms)
		f.code.markRoots(s, dst[:count], terms)
		dst = dst[count:]
		polynomials = polynomials[count*terms:]
	}
}

// loadPolynomials puts up to 64 in the lanes of s.polynomial, in the working representation.
func (c *Code) loadPolynomials(s *Scratch, polynomials []byte, terms int) {
	pitch := max(terms, vec.MinPitch)
	if len(polynomials) < lanes*pitch {
		staged := vec.Bytes(s.current[:pitch])
		clear(staged)
		for l := range len(polynomials) / terms {
			copy(staged[l*pitch:], polynomials[l*terms:][:terms])
		}
		polynomials = staged
	}
	c.unit.Gather(s.polynomial[:pitch], polynomials, &s.spare)
	all := vec.Bytes(s.polynomial[:terms])
	c.unit.Apply(all, all, &c.tile.intoWork)
}

// markRoots is EachRoots for the polynomials that have been loaded.
func (c *Code) markRoots(s *Scratch, dst [][wordRows]uint64, terms int) {
	clear(dst)
	roots := s.roots[:terms-1]
	if len(roots) > 0 {
		c.findRoots(s, roots, terms-1, 0)
	}
	for k := range roots {
		c.markRow(dst, &roots[k])
	}

	// The polynomial 0 has more roots than the list has room for.
	zero := firstLanes(len(dst)) &^ c.unit.Union(s.polynomial[:terms])
	for ; zero != 0; zero &= zero - 1 {
		for i := range c.n {
			dst[vec.Lowest(zero)][i/lanes] |= 1 << (i % lanes)
		}
	}
}

// markRow marks one root of each polynomial, or none where the row has the 0 that pads a list.
func (c *Code) markRow(dst [][wordRows]uint64, roots *row) {
	position := &c.tile.position
	for l, x := range roots[:len(dst)] {
		i := position[x]
		isRoot := uint64(min(x, 1)) // a branch would be mispredicted
		dst[l][i/lanes] |= isRoot << (i % lanes)
	}
}
