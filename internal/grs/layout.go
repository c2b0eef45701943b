package grs

// Moving words between frames and tiles. A frame holds depth words, and byte b
// of it is symbol b/depth of word b%depth.
//
// Shallow frames are transposed 64 units at a time, where a unit is one frame,
// or several if they are tiny. That gives a group of as many tiles as there
// are words in a unit. In deep frames the same symbol of neighbouring words is
// already a run of bytes, and a group is one tile of 64 consecutive words.

import (
	"bytes"
	"crypto/subtle"

	"github.com/rsmend/rsmend/internal/vec"
)

// deepFrom is the least depth at which runs beat a transposition. BenchmarkStandard has
// depths on either side.
const deepFrom = 16

// Frames is a Code with a layout. It is immutable and safe to share.
type Frames struct {
	*Code
	depth, size int // words and bytes per frame
	workers     int

	deep    bool
	tiles   int   // per group
	span    int   // rows per group
	first   []int // each tile's first row
	spacing spacing
	slots   []slot // by row
	twice   []byte // the working locators, twice over, so that they can start anywhere
	places  vec.Offsets
	starts  []vec.Offsets // by tile: of its words, in a full group of shallow frames
}

// A slot says what one row of a group holds.
type slot struct{ tile, locator byte }

// Frames returns the layout with depth words to a frame, whose batches are
// shared among at most so many goroutines.
func (c *Code) Frames(depth, workers int) *Frames {
	f := &Frames{Code: c, depth: depth, size: depth * c.n, workers: workers, deep: depth >= deepFrom}
	stride := depth
	f.tiles = depth * ((vec.MinSpan + f.size - 1) / f.size)
	if f.deep {
		f.tiles, stride = 1, 1
	}
	f.span, f.spacing = f.tiles*c.n, c.newSpacing(stride)
	f.slots = make([]slot, f.span)
	for t := range f.tiles {
		f.first = append(f.first, t/stride*stride*c.n+t%stride)
		for i := range c.n {
			f.slots[f.first[t]+i*stride] = slot{byte(t), c.tile.workLocators[i]}
		}
	}
	f.places, f.twice = c.places(depth), bytes.Repeat(c.tile.workLocators[:], 2)
	for t := 0; t < f.tiles && !f.deep; t++ {
		starts := make([]int, lanes)
		for l := range starts {
			starts[l] = f.offset(l*f.tiles + t)
		}
		f.starts = append(f.starts, vec.NewOffsets(starts))
	}
	return f
}

// A group is some consecutive words of a batch. Lane l of tile t is word
// first + l·tiles + t.
//
// Rather than be short, the last group may reach back over some lanes that are done.
type group struct{ first, words, done int }

// group returns the one that starts with word, within a run of words from first to
// end−1.
func (f *Frames) group(word, first, end int) group {
	full, left := f.groupWords(), end-word
	if left < full && word > first && !f.deep && left%f.tiles == 0 && left >= f.worthLoading()*f.tiles {
		return group{end - full, full, (full - left) / f.tiles}
	}
	return group{word, min(full, left), 0}
}

// firstLanes[lanes−n:] starts with a row that marks the first n lanes.
var firstLanes = append(bytes.Repeat([]byte{1}, lanes), make([]byte, lanes)...)

// groupWords and groupBytes give the size of a full group.
func (f *Frames) groupWords() int { return lanes * f.tiles }
func (f *Frames) groupBytes() int { return lanes * f.span }

// offset returns where a word starts. Its symbols are depth bytes apart.
func (f *Frames) offset(word int) int {
	if f.depth == 1 {
		return word * f.n
	}
	return word/f.depth*f.size + word%f.depth
}

// load returns the group's rows, with spare ones after them. Lanes past the end
// of the batch are zero.
func (f *Frames) load(s *Scratch, frames []byte, g group) []row {
	rows := sized(&s.group, f.span+vec.Slack)
	short := g.words < f.groupWords()
	if f.deep {
		if short {
			clear(rows[:f.span])
		}
		for lane := 0; lane < g.words; {
			at, run := f.run(g, lane)
			vec.CopyRuns(rows[:f.span], lane, run, frames[at:], f.depth)
			lane += run
		}
		return rows
	}
	units := frames[g.first*f.n:]
	if short {
		staged := sized(&s.staging, f.groupBytes())
		clear(staged[copy(staged, units):])
		units = staged
	}
	f.unit.Gather(rows[:f.span], units, &s.spare)
	return rows
}

// add adds the group's rows, from row from on, to the frames. It destroys them.
func (f *Frames) add(s *Scratch, frames []byte, g group, from int) {
	rows := s.group[from:f.span]
	switch {
	case f.deep:
		for lane := 0; lane < g.words; {
			at, run := f.run(g, lane)
			vec.AddRuns(frames[at+from*f.depth:], f.depth, rows, lane, run)
			lane += run
		}
	case g.words < f.groupWords():
		staged, units := sized(&s.staging, f.groupBytes()), frames[g.first*f.n:]
		clear(staged[:len(units)])
		f.unit.Scatter(staged[from:], f.span, rows, &s.spare)
		subtle.XORBytes(units, units, staged)
	default:
		f.unit.Scatter(frames[g.first*f.n+from:], f.span, rows, &s.spare)
	}
}

// upcoming returns the bytes to prefetch while working on a tile of g.
func (f *Frames) upcoming(frames []byte, g group, tile int) []byte {
	if next := g.first*f.n + f.groupBytes() + tile*lanes*f.n; !f.deep && next < len(frames) {
		return frames[next:]
	}
	return nil
}

// run returns where a lane's word starts, and how many lanes from there on lie
// side by side in the same deep frame.
func (f *Frames) run(g group, lane int) (offset, length int) {
	word := g.first + lane
	return f.offset(word), min(f.depth-word%f.depth, g.words-lane)
}
