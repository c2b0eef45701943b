package shard

import (
	"iter"
	"sync"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/shard/internal/ambiguity"
	"github.com/rsmend/rsmend/shard/internal/fftstripe"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A weighing joins package stripe, which finds the errors of a region, to package ambiguity, which
// says whether to believe them. Neither imports the other. As a [stripe.Observer] it gives each
// part of the region a Weigher, and gathers what they find.
type weighing struct {
	facts  ambiguity.Stripe // what the rules know beside the errors
	origin int              // the offset in the stripe of what facts counts as column 0

	mu       sync.Mutex // guards findings while the region is being judged
	findings ambiguity.Findings

	// The equations of a region of bytes are asked for through a function. That is made once for each
	// weighing in the pool, because making it allocates.
	byteRegion    stripe.Region
	byteEquations func() *ambiguity.Equations
}

var weighings = sync.Pool{New: func() any {
	w := new(weighing)
	w.byteEquations = func() *ambiguity.Equations { return (*ambiguity.Equations)(w.byteRegion.Equations()) }
	return w
}}

// newWeighing returns a weighing that knows what all regions have in common, to be released.
func (s *subject) newWeighing() *weighing {
	w := weighings.Get().(*weighing)
	w.facts.Field = s.codec.arithmetic
	w.facts.Data = s.codec.data
	w.facts.Good = s.good
	return w
}

// newByteWeighing is for a region that starts at origin.
func (s *subject) newByteWeighing(r *stripe.Region, origin int) *weighing {
	w := s.newWeighing()
	w.byteRegion = *r
	w.origin = origin
	w.facts.Shards = r.Shards()
	w.facts.Columns = interval.Of(0, r.Size())
	w.facts.Present = r.Present()
	w.facts.Equations = w.byteEquations
	return w
}

// newWideWeighing is for a region of the given columns.
func (s *subject) newWideWeighing(r *fftstripe.Region, columns stripe.Columns) *weighing {
	w := s.newWeighing()
	w.facts.Shards = s.shards
	w.facts.Columns = columns
	w.facts.Present = r.Present()
	w.facts.Equations = sync.OnceValue(func() *ambiguity.Equations { return (*ambiguity.Equations)(r.Equations()) })
	return w
}

func (w *weighing) release() {
	*w = weighing{byteEquations: w.byteEquations}
	weighings.Put(w)
}

// keepIfInDoubt takes over a weighing of the region that has finished.
func (r *region) keepIfInDoubt(w *weighing) {
	if w.findings.InDoubt() {
		r.inDoubt = w
	} else {
		w.release()
	}
}

func (w *weighing) NewWatcher() stripe.Watcher { return ambiguity.NewWeigher(w.facts) }

func (w *weighing) Collect(watcher stripe.Watcher) {
	found := watcher.(*ambiguity.Weigher).Finish()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.findings.Merge(found)
}

func (w *weighing) PartMultiple() int { return ambiguity.Stretch }

// forget drops the findings, so that the region can be shown again.
func (w *weighing) forget() { w.findings = ambiguity.Findings{} }

// doubts yields those that stand, in order, and with their explanations. It can be used once.
func (w *weighing) doubts() iter.Seq[ambiguity.Doubt] {
	return w.findings.Doubts(w.facts, w.origin)
}
