package shard

// Explaining a constant error by other blank shards. A blank data shard may have
// been the other blank, all ones instead of all zeros or the reverse, and blank parity
// may have been anything. Were blank data allowed to have been anything too, enough
// of it would explain every error, by a coincidence in the lost data.

import "crypto/subtle"

// blankTrials bounds the choices of data shards that are tried.
const blankTrials = 1 << 14

// blankRival returns the shards of such an explanation, for the first column of a
// shard's damage, other than the nearest.
func (g *weigher) blankRival(e *evidence) (rival set, ok bool) {
	w, column := g.worker, e.wrong.Start
	var known set // bad in any explanation
	for i := range e.companions.all {
		if other := &g.evidence[i]; other.witnessed == enough && other.varied == enough && other.bytes > slight {
			known.add(i)
		}
	}
	if known.size() >= w.view.checks {
		return rival, false
	}
	t := w.checking(known)
	search := blankSearch{t: t, nearest: e.companions.minus(known), trials: blankTrials}
	for i := range g.present().minus(known).minus(g.good).all {
		if g.mayBeBlanked(i, e.wrong) {
			search.blanks.add(i)
		}
	}
	if search.nearest.covers(search.blanks) {
		return rival, false
	}

	// Column 0 of this product is the stripe's, and column 1+k inverts input k.
	width := 1 + len(t.inputs)
	inputs, outputs := make([][]byte, len(t.inputs)), make([][]byte, len(t.outputs))
	for k, i := range t.inputs {
		inputs[k] = make([]byte, width)
		inputs[k][0], inputs[k][1+k] = w.shards[i][column], g.ones
	}
	for j, i := range t.outputs {
		outputs[j] = make([]byte, width)
		outputs[j][0] = w.shards[i][column]
	}
	t.matrix.MulAdd(outputs, outputs, inputs, 0, 0, width)
	residues := make([]byte, width*len(outputs))
	for j, output := range outputs {
		for k, x := range output {
			residues[k*len(outputs)+j] = x
		}
	}
	search.residue, search.inversions = residues[:len(outputs)], residues[len(outputs):]
	for inverted := 0; inverted <= len(outputs) && !ok; inverted++ {
		rival, ok = search.extend(set{}, 0, inverted)
	}
	return rival.plus(known), ok
}

// mayBeBlanked reports whether a fault could have blanked a shard over some damaged
// columns. Zeros are everywhere, so they must fill the sector or end where the damage does.
func (g *weigher) mayBeBlanked(shard int, damage Extent) bool {
	b := g.worker.shards[shard]
	return g.blankOver(shard, damage) && (b[damage.Start] != 0 || g.blamed.has(shard) || g.blankOver(shard, g.sector) ||
		damage.Start > 0 && b[damage.Start-1] != 0 || damage.End < len(b) && b[damage.End] != 0)
}

type blankSearch struct {
	t               *transform
	blanks, nearest set
	residue         []byte // by output
	inversions      []byte // what inverting each input adds to that
	trials          int
}

// extend inverts so many more inputs, from the first given.
func (s *blankSearch) extend(blamed set, first, more int) (rival set, ok bool) {
	if s.trials--; more == 0 {
		for j, i := range s.t.outputs {
			if s.residue[j] != 0 {
				if blamed.add(i); !s.blanks.has(i) {
					return rival, false
				}
			}
		}
		return blamed, blamed.size() <= len(s.t.outputs) && blamed != s.nearest
	}
	for k := first; k < len(s.t.inputs) && s.trials > 0 && !ok; k++ {
		if next, i := blamed, s.t.inputs[k]; s.blanks.has(i) {
			next.add(i)
			inversion := s.inversions[k*len(s.residue):][:len(s.residue)]
			subtle.XORBytes(s.residue, s.residue, inversion)
			rival, ok = s.extend(next, k+1, more-1)
			subtle.XORBytes(s.residue, s.residue, inversion)
		}
	}
	return rival, ok
}
