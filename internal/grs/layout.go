package grs

// Moving words between frames and tiles.

import (
	"bytes"
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/vec"
)

// Frames is a Code with a layout: a frame holds depth words, and byte b of it is symbol b/depth
// of word b%depth. It is immutable and safe to share.
//
// Shallow frames reach the lanes by a transposition, which puts each of 64 units in a lane of
// its own. A unit is one frame, or several if they are too small for the kernel. That gives a
// group of as many tiles as a unit has words, with their rows interleaved as the words were.
// With the words a and b in one frame, c and d in the next, and so on:
//
//	frames   a0 b0 a1 b1 a2 b2 …   c0 d0 c1 d1 c2 d2 …
//
//	row 0    a0 c0 …   symbol 0 of tile 0
//	row 1    b0 d0 …   symbol 0 of tile 1
//	row 2    a1 c1 …   symbol 1 of tile 0
//
// In deep frames the same symbol of neighbouring words is already a long run of bytes. It is
// copied as it stands, and a group is one tile of 64 consecutive words.
type Frames struct {
	code        *Code
	depth, size int // words and bytes per frame
	workers     int // the most goroutines for one call

	deep      bool
	tiles     int     // per group
	groupRows int     // tiles·n, which for shallow frames is also the bytes in a unit
	topRows   []int   // by tile, the row of its symbol 0
	spacing   spacing // of the rows of one tile

	// For placing erasures.
	slots         []slot // by row of a group
	locatorsTwice []byte // the working locators by position, twice over, so that they can start anywhere

	// For patching.
	places vec.Offsets   // Code.places for a word in a frame
	starts []vec.Offsets // by tile, of its words in a full group; nil for deep frames
}

// A slot says what one row of a group holds: the symbols of a tile at a working locator.
type slot struct{ tile, locator byte }

// Frames returns the layout with depth words to a frame, whose batches are
// shared among at most so many goroutines.
func (c *Code) Frames(depth, workers int) *Frames {
	f := &Frames{code: c, depth: depth, size: depth * c.n, workers: workers, deep: depth >= deepFrom}
	stride := 1
	f.tiles = 1
	if !f.deep {
		framesPerUnit := (vec.MinPitch + f.size - 1) / f.size
		stride = depth
		f.tiles = depth * framesPerUnit
	}
	f.groupRows = f.tiles * c.n
	f.spacing = c.newSpacing(stride)

	f.slots = make([]slot, f.groupRows)
	for t := range f.tiles {
		top := f.offset(t) // a row's number is the offset of its byte in a unit
		f.topRows = append(f.topRows, top)
		for i := range c.n {
			f.slots[top+i*stride] = slot{byte(t), c.tile.workLocators[i]}
		}
	}
	f.locatorsTwice = bytes.Repeat(c.tile.workLocators[:], 2)

	f.places = c.places(depth)
	if !f.deep {
		for t := range f.tiles {
			f.starts = append(f.starts, f.wordStarts(t))
		}
	}
	return f
}

// Code returns the code of each word.
func (f *Frames) Code() *Code { return f.code }

// wordStarts returns where the words of one tile start, within a full group of shallow frames.
func (f *Frames) wordStarts(tile int) vec.Offsets {
	starts := make([]int, lanes)
	for l := range starts {
		starts[l] = f.offset(l*f.tiles + tile)
	}
	return vec.NewOffsets(starts)
}

// A group is some consecutive words of a batch. Lane l of tile t is word first + l·tiles + t.
//
// A short group of shallow frames has to be copied and padded. To avoid that, the last group
// may instead reach back over some words of the one before it.
type group struct {
	first, words int
	doneLanes    int // the first so many lanes of each tile were in the group before
}

// group returns the one that comes next at word, within a run of words from first to end−1.
func (f *Frames) group(word, first, end int) group {
	full, left := f.groupWords(), end-word
	if left < full && word > first && f.canReachBack(left) {
		return group{first: end - full, words: full, doneLanes: (full - left) / f.tiles}
	}
	return group{first: word, words: min(full, left)}
}

// canReachBack reports whether so many words are whole units, and enough to be transposed at all.
func (f *Frames) canReachBack(words int) bool {
	return !f.deep && words%f.tiles == 0 && f.fillsTiles(words)
}

// fillsTiles reports whether a group of so many words is worth moving into tiles. If not, they
// are taken one by one.
func (f *Frames) fillsTiles(words int) bool { return words >= f.code.worthLoading()*f.tiles }

// groupWords and groupBytes give the size of a full group.
func (f *Frames) groupWords() int { return lanes * f.tiles }
func (f *Frames) groupBytes() int { return lanes * f.groupRows }

// offset returns where a word starts. Its symbols are depth bytes apart.
func (f *Frames) offset(word int) int {
	if f.depth == 1 {
		return word * f.size // without a division
	}
	return word/f.depth*f.size + word%f.depth
}

// load returns the group's rows, with spare ones after them. Lanes past the end
// of the batch are zero.
func (f *Frames) load(s *Scratch, frames []byte, g group) []row {
	rows := sized(&s.group, f.groupRows+vec.Slack)
	short := g.words < f.groupWords()
	if f.deep {
		if short {
			clear(rows[:f.groupRows])
		}
		for lane := 0; lane < g.words; {
			at, run := f.runInFrame(g, lane)
			vec.CopyRuns(rows[:f.groupRows], lane, run, frames[at:], f.depth)
			lane += run
		}
		return rows
	}
	units := frames[g.first*f.code.n:]
	if short {
		staged := sized(&s.staging, f.groupBytes())
		copied := copy(staged, units)
		clear(staged[copied:])
		units = staged
	}
	f.code.unit.Gather(rows[:f.groupRows], units, &s.spare)
	return rows
}

// add adds the group's rows, from row from on, to the frames. It destroys them.
func (f *Frames) add(s *Scratch, frames []byte, g group, from int) {
	c := f.code
	rows := s.group[from:f.groupRows]
	switch {
	case f.deep:
		for lane := 0; lane < g.words; {
			at, run := f.runInFrame(g, lane)
			vec.AddRuns(frames[at+from*f.depth:], f.depth, rows, lane, run)
			lane += run
		}
	case g.words < f.groupWords():
		units := frames[g.first*c.n:]
		staged := sized(&s.staging, f.groupBytes())
		clear(staged[:len(units)])
		c.unit.Scatter(staged[from:], f.groupRows, rows, &s.spare)
		subtle.XORBytes(units, units, staged)
	default:
		c.unit.Scatter(frames[g.first*c.n+from:], f.groupRows, rows, &s.spare)
	}
}

// upcoming returns the bytes to prefetch while working on a tile of g: that tile's share of the
// next group.
func (f *Frames) upcoming(frames []byte, g group, tile int) []byte {
	next := (g.first+tile*lanes)*f.code.n + f.groupBytes()
	if f.deep || next >= len(frames) {
		return nil
	}
	return frames[next:]
}

// runInFrame returns where a lane's word starts, and how many lanes from there on lie
// side by side in the same deep frame.
func (f *Frames) runInFrame(g group, lane int) (offset, length int) {
	word := g.first + lane
	return f.offset(word), min(f.depth-word%f.depth, g.words-lane)
}
