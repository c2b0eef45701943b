package soft

import (
	"bytes"
	"sync"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
)

// A Search is the arguments of one call, which the caller has checked.
type Search struct {
	Code  *grs.Frames
	Depth int // the words in a frame, as Code has it

	Frame       []byte
	Reliability []byte // one for each byte of Frame; more is surer
	Trials      int    // the most patterns of erasures to try, on all the words together

	// Accept is a checksum of a frame of codewords, or nil.
	Accept func([]byte) bool
}

// A decoder is a Search under way. It works on a copy of the frame, in which each word is its
// best candidate so far.
type decoder struct {
	search Search // a copy, or the caller's would move to the heap
	code   *grs.Code
	n      int // symbols in a word
	odds   odds

	work       []byte // the frame, plus the best fixes of every word
	words      []word
	trialsLeft int
	done       bool // work is the answer

	scratch  *grs.Scratch
	patterns *grs.Patterns // of the tile in hand
}

// A word is the search for one codeword of the frame.
type word struct {
	index int // in the frame, and so the offset of its first symbol

	found bool      // it has a candidate
	sure  bool      // that is trusted, and the word gets no more trials
	best  []grs.Fix // from the word as it came to that candidate
	cost  int       // of best

	// These are set before its first trial, which most words never need.
	syndromes []vec.Row // in every lane
	eraser    eraser
	rejected  map[uint64]bool // fingerprints of candidates that the checksum has refused

	repairedSeen int // the sure words with errors, at the last look for a burst
}

var patterns = sync.Pool{New: func() any { return new(grs.Patterns) }}

// Run repairs the frame and returns how many bytes it changed, or leaves it and returns false.
func (s *Search) Run() (changed int, ok bool) {
	spec := s.Code.Code().Spec()
	d := decoder{
		search:     *s,
		code:       s.Code.Code(),
		n:          len(spec.Locators),
		odds:       newOdds(spec, s.Trials, s.Depth),
		trialsLeft: s.Trials,
		scratch:    grs.GetScratch(),
		patterns:   patterns.Get().(*grs.Patterns),
	}
	defer d.scratch.Release()
	defer patterns.Put(d.patterns)

	d.decodeHard()
	d.done = d.isAnswer()
	d.tryInTurn()
	if !d.done {
		return 0, false
	}
	for at, b := range d.work {
		if s.Frame[at] != b {
			s.Frame[at] = b
			changed++
		}
	}
	return changed, true
}

// offset returns where a word's symbol lies in the frame.
func (d *decoder) offset(w *word, position int) int { return position*d.search.Depth + w.index }

// decodeHard gives each word its first candidate, if it has one without erasures.
func (d *decoder) decodeHard() {
	s := &d.search
	d.work = bytes.Clone(s.Frame)
	counts := make([]int, s.Depth)
	_, _ = s.Code.Decode(d.work, nil, counts) // the frame has been checked

	d.words = make([]word, s.Depth)
	for i, errors := range counts {
		w := &d.words[i]
		w.index = i
		w.found = errors >= 0
		w.sure = errors == 0
		if errors > 0 {
			w.best = d.fixesMade(w)
			w.cost = d.cost(w, w.best)
			w.sure = d.trusts(errors, 0, errors)
		}
	}
}

// fixesMade returns the difference between a word as it came and as it is in the work.
func (d *decoder) fixesMade(w *word) (fixes []grs.Fix) {
	work, frame := d.work, d.search.Frame
	depth := d.search.Depth
	for at := w.index; at < len(work); at += depth {
		if work[at] != frame[at] {
			fixes = append(fixes, grs.Fix{Position: byte(at / depth), Value: work[at] ^ frame[at]})
		}
	}
	return fixes
}

// trusts reports whether a word's search may end at a candidate, whose arguments are those of
// odds.rare. A frame of one word with a checksum has only that to satisfy, and goes on until it does.
func (d *decoder) trusts(changed, erased, errors int) bool {
	if d.search.Accept != nil && d.search.Depth == 1 {
		return false
	}
	return d.odds.rare(changed, erased, errors)
}

// cost is the soft distance to a candidate. The more reliable a symbol, the more it costs to change.
func (d *decoder) cost(w *word, fixes []grs.Fix) (sum int) {
	for _, f := range fixes {
		sum += 1 + int(d.search.Reliability[d.offset(w, int(f.Position))])
	}
	return sum
}

// isAnswer reports whether the work may be returned. It calls the checksum, if there is one,
// but only on a frame of codewords.
func (d *decoder) isAnswer() bool {
	accept := d.search.Accept
	if accept == nil {
		return d.allSure()
	}
	for i := range d.words {
		if !d.words[i].found {
			return false
		}
	}
	return accept(d.work)
}

func (d *decoder) allSure() bool {
	for i := range d.words {
		if !d.words[i].sure {
			return false
		}
	}
	return true
}

// tryInTurn gives a tile of trials to each word that is not sure, round after round. If all are
// sure and the checksum still refuses, there is nothing more to try.
func (d *decoder) tryInTurn() {
	for !d.allSure() {
		for i := range d.words {
			if d.done || d.trialsLeft <= 0 {
				return
			}
			if !d.words[i].sure {
				d.tryTile(&d.words[i])
			}
		}
	}
}

// tryTile runs one tile of trials on a word.
func (d *decoder) tryTile(w *word) {
	s := &d.search
	if w.syndromes == nil {
		w.syndromes = d.code.Broadcast(d.scratch, s.Frame[w.index:], s.Depth)
		w.eraser = newEraser(d.code, s.Reliability, w.index, s.Depth)
		w.rejected = map[uint64]bool{}
	}
	used := d.nextPatterns(w, min(d.trialsLeft, vec.Lanes))
	d.trialsLeft -= used
	d.code.Try(d.scratch, w.syndromes, d.patterns, used, func(lane int, fixes []grs.Fix) bool {
		d.consider(w, lane, fixes)
		return !d.done && !w.sure
	})
}

// nextPatterns sets at least one pattern and at most so many, and returns how many.
func (d *decoder) nextPatterns(w *word, most int) int {
	clear(d.patterns.Names[:d.n+2])
	d.patterns.Counts = vec.Row{}
	b := d.newBurst(w)
	if b.suspects > 0 {
		return w.eraser.aroundBurst(d.patterns, most, b)
	}
	return w.eraser.next(d.patterns, most)
}

// consider takes the candidate that one lane found. It judges that beside the best of the other
// words, and keeps it if it is the answer, or better than the word's best.
func (d *decoder) consider(w *word, lane int, fixes []grs.Fix) {
	erased, errors := d.erasuresAndErrors(lane, fixes)
	sure := d.trusts(len(fixes), erased, errors)
	key := fingerprint(fixes)
	worthAsking := d.search.Accept != nil && !w.rejected[key]
	if !sure && !worthAsking {
		return
	}

	cost := d.cost(w, fixes)
	better := sure || !w.found || cost < w.cost
	d.exchange(w, w.best, fixes)
	w.found = true
	w.sure = sure
	d.done = d.isAnswer()
	if better || d.done {
		w.best = append(w.best[:0], fixes...)
		w.cost = cost
	} else {
		d.exchange(w, fixes, w.best)
	}

	// Near codewords come up again and again. But in a frame of several words a refusal is not
	// final, because the others may yet change.
	if d.search.Depth == 1 && len(w.rejected) < maxRejected {
		w.rejected[key] = true
	}
}

// erasuresAndErrors returns how many symbols a lane erased, and how many of its fixes are elsewhere.
func (d *decoder) erasuresAndErrors(lane int, fixes []grs.Fix) (erased, errors int) {
	erased = int(d.patterns.Counts[lane])
	var isErased [256]bool // by name
	for k := range erased {
		isErased[d.patterns.Names[k][lane]] = true
	}
	for _, f := range fixes {
		if !isErased[d.code.Name(int(f.Position))] {
			errors++
		}
	}
	return erased, errors
}

// exchange takes one candidate of a word out of the work, and puts another in.
func (d *decoder) exchange(w *word, out, in []grs.Fix) {
	for _, f := range out {
		d.work[d.offset(w, int(f.Position))] ^= f.Value
	}
	for _, f := range in {
		d.work[d.offset(w, int(f.Position))] ^= f.Value
	}
}

// fingerprint is a hash of some fixes. It is a sum, because their order depends on the pattern
// that found them.
func fingerprint(fixes []grs.Fix) (sum uint64) {
	const goldenRatio = 0x9e3779b97f4a7c15 // of 2^64, which spreads small numbers over all the bits
	for _, f := range fixes {
		mixed := (uint64(f.Position)<<8 | uint64(f.Value)) * goldenRatio
		sum += (mixed ^ mixed>>29) * mixed
	}
	return sum
}
