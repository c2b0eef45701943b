package shard

// Gathering, sector by sector, the evidence that the shards which the nearest
// codeword blames have really failed. weigh.go draws the conclusions.
//
// Every kind of evidence only grows as columns are added. So once it is complete
// for the shards in a piece, the rest of the piece is not looked at, and dense
// damage costs one tile for each sector.

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/rsmend/rsmend/internal/vec"
)

// The trial in bench/cmd/miscorrection sets these.
const (
	// enough is how many columns make a point. One can be chance.
	enough = 2
	// slight is the most wrong bytes in a sector that count as specks.
	slight = 8
	// patience is how many columns in a row may add nothing to the span before no more
	// are tried.
	patience = 32
)

// evidence is what one sector shows about one blamed shard.
type evidence struct {
	wrong      Extent
	bytes      int
	companions set // the shards that are blamed at wrong.Start, unless the errors vary

	witnessed int  // up to enough: columns in which trusted parity holds information
	garbled   bool // an error without a witness has more than one bit
	varied    int  // up to enough: errors that differ from both their neighbours

	run  run    // the latest
	bare Extent // covers the long runs that have ended without witnesses

	shared      Extent // the columns in which other shards are blamed too
	sharedBytes int
}

// A run is a shard's errors in neighbouring tiles. Witnesses vouch only for their own.
type run struct {
	Extent
	bytes, witnessed int
}

func (e *evidence) endRun() {
	if e.run.witnessed < enough && e.run.bytes > 2*slight {
		e.bare.cover(e.run.Extent)
	}
	e.run = run{}
}

// A weigher follows a scan.
type weigher struct {
	worker *worker
	good   set
	bursts []burst
	nested bool // it is weighing a sector for a neighbour's sake
	ones   byte // the symbol whose bits are all set
	result weighed

	sector             Extent
	evidence           [maxShards]evidence // valid for the blamed
	blamed             set
	witnessed          set  // in at least one column
	proven             set  // there is no more to learn from one's own errors
	alone              set  // the only one blamed in some column
	sharing            set  // blamed with others in some column
	span               span // of the syndromes of such columns
	named              set  // known to have their check columns in that span
	wasted             int  // columns since the span grew
	screened, isSparse bool
	scattered          bool // so many shards have failed separately that this is noise

	blame []blame           // in the tile in hand
	wrong [maxShards]uint64 // its lanes again, by shard
}

// A blame is one shard's errors in a tile.
type blame struct {
	shard  int
	wrong  uint64
	errors *vec.Row
}

func (g *weigher) start(w *worker, good set, bursts []burst) *weigher {
	field := w.codec.spec.Field
	g.worker, g.good, g.bursts, g.nested = w, good, bursts, false
	g.ones, g.span.field, g.sector = byte(field.Size()-1), field, Extent{}
	return g
}

// finish returns what has been found since start. g may be nil.
func (g *weigher) finish() (result weighed) {
	if g != nil {
		g.conclude()
		clear(g.blame[:cap(g.blame)])
		result, g.result, g.worker, g.bursts = g.result, weighed{}, nil, nil
	}
	return result
}

func (g *weigher) observe(p *piece) {
	w := g.worker
	if p.Start >= g.sector.End {
		g.conclude()
		g.sector = Extent{p.Start &^ (sector - 1), sectorEnd(p.Start, len(w.present[0]))}
		g.blamed, g.witnessed, g.proven, g.alone, g.sharing, g.named = set{}, set{}, set{}, set{}, set{}, set{}
		g.wasted, g.scattered, g.screened = 0, false, false
		g.span.truncate(0)
	}
	if p.way == suspecting {
		g.observeShards(p)
		return
	}
	for at := p.Start; at < p.End && !g.scattered; at += vec.Lanes {
		tile := p.tile
		if p.way == pairing {
			tile = w.view.code().PairColumns(w.scratch, (at-p.Start)/vec.Lanes)
		}
		g.blame = g.blame[:0]
		for position, wrong := range tile.Wrong {
			if wrong != 0 {
				g.blame = append(g.blame, blame{w.view.present[position], wrong, &tile.Errors[position]})
			}
		}
		g.addTile(at, min(vec.Lanes, p.End-at))
	}
}

// observeShards takes the first tile of a piece, and then if need be the rest.
func (g *weigher) observeShards(p *piece) {
	w := g.worker
	for from := p.Start; from < p.End && !g.complete(p.suspects); {
		to := p.End
		if from == p.Start {
			to = from + min(vec.Lanes-from%vec.Lanes, to-from)
		}
		t := w.rebuilding(p.suspects)
		rows, each := w.residues(t, from, to)
		for k := 0; k < each && !g.complete(p.suspects); k++ {
			g.blame = g.blame[:0]
			for j, i := range t.outputs {
				if wrong := w.codec.unit.Union(rows[j*each+k:][:1]); wrong != 0 {
					g.blame = append(g.blame, blame{i, wrong, &rows[j*each+k]})
				}
			}
			g.addTile(from+k*vec.Lanes, min(vec.Lanes, to-from-k*vec.Lanes))
		}
		from = to
	}
}

// complete reports whether more errors in some shards could change nothing.
func (g *weigher) complete(shards set) bool {
	return g.scattered || g.proven.covers(shards) && (g.named.covers(shards) || shards.size() == 1 && g.alone.covers(shards))
}

// addTile takes g.blame, which is for so many columns from at.
func (g *weigher) addTile(at, columns int) {
	var once, twice uint64
	for _, b := range g.blame {
		once, twice, g.wrong[b.shard] = once|b.wrong, twice|once&b.wrong, b.wrong
	}
	for _, b := range g.blame {
		e := &g.evidence[b.shard]
		first := !g.blamed.has(b.shard)
		if first {
			g.blamed.add(b.shard)
			*e = evidence{}
		}
		e.wrong.cover(extentOf(at, b.wrong))
		e.bytes += vec.Count(b.wrong)
		if b.wrong&^twice != 0 {
			g.alone.add(b.shard)
		}
		if shared := b.wrong & twice; shared != 0 {
			e.shared.cover(extentOf(at, shared))
			e.sharedBytes += vec.Count(shared)
		}
		if g.proven.has(b.shard) {
			continue
		}
		if at-e.run.End >= vec.Lanes {
			e.endRun()
		}
		e.run.cover(extentOf(at, b.wrong))
		e.run.bytes += vec.Count(b.wrong)
		g.findWitnesses(e, b, at, columns)
		if e.countVaried(b, columns); first && e.varied < enough {
			e.companions = g.blamedIn(vec.Lowest(b.wrong))
		}
		if e.witnessed == enough && e.varied == enough && e.bytes > slight && !g.sparse() {
			e.run, e.bare = run{}, Extent{}
			g.proven.add(b.shard)
		}
	}
	g.extendSpan(twice)
	for _, b := range g.blame {
		g.wrong[b.shard] = 0
	}

	// No fault of fewer shards than there are checks can pass for this.
	separate := g.alone.plus(g.named).within(g.witnessed)
	g.scattered = separate.size() >= g.worker.view.checks+enough && g.good.empty()
}

func extentOf(at int, lanes uint64) Extent {
	return Extent{at + vec.Lowest(lanes), at + bits.Len64(lanes)}
}

func (g *weigher) blamedIn(lane int) (shards set) {
	for _, b := range g.blame {
		if b.wrong>>lane&1 != 0 {
			shards.add(b.shard)
		}
	}
	return shards
}

// blank reports whether b is what a disk returns when it has lost what it held.
func (g *weigher) blank(b []byte) bool {
	return (b[0] == 0 || b[0] == g.ones) && bytes.Equal(b[1:], b[:len(b)-1])
}

// sparse reports whether half the parity is blank somewhere in the sector. Then some of
// the damage may lack witnesses, and all must be looked at.
func (g *weigher) sparse() bool {
	if w := g.worker; !g.screened {
		blank, inUse, word := 0, 0, uint64(g.ones)*0x0101010101010101
		for i := w.codec.data; i < len(w.shards) && 2*inUse <= w.view.checks && 2*blank < w.view.checks; i++ {
			if w.view.missing.has(i) {
				continue
			}
			inUse++
			for b := w.shards[i][g.sector.Start:g.sector.End]; len(b) >= vec.Lanes; b = b[vec.Lanes:] {
				if x := binary.LittleEndian.Uint64(b); x == 0 || x == word {
					blank, inUse = blank+1, inUse-1
					break
				}
			}
		}
		g.screened, g.isSparse = true, 2*blank >= w.view.checks
	}
	return g.isSparse
}

// findWitnesses looks for trusted parity that holds information where a shard is
// blamed. Blank parity proves nothing, because a fault leaves it so.
func (g *weigher) findWitnesses(e *evidence, b blame, at, columns int) {
	w, bare := g.worker, b.wrong
	for i := w.codec.data; i < len(w.shards) && bare != 0 && e.run.witnessed < enough; i++ {
		if w.view.missing.has(i) {
			continue
		}
		parity, good, trusted := w.shards[i][at:][:columns], g.good.has(i), bare
		trusted &^= g.wrong[i]
		// Garbage is right by chance in one column of 256, which is no witness.
		if 2*vec.Count(g.wrong[i]&b.wrong) > vec.Count(b.wrong) || !good && parity[0] == parity[columns-1] && g.blank(parity) {
			continue
		}
		for ; trusted != 0 && e.run.witnessed < enough; trusted &= trusted - 1 {
			if lane := vec.Lowest(trusted); good || parity[lane] != 0 && parity[lane] != g.ones {
				e.witnessed, e.run.witnessed, bare = min(enough, e.witnessed+1), e.run.witnessed+1, bare&^(1<<lane)
				g.witnessed.add(b.shard)
			}
		}
	}
	for ; bare != 0 && e.witnessed < enough && !e.garbled; bare &= bare - 1 {
		e.garbled = bits.OnesCount8(b.errors[vec.Lowest(bare)]) > 1
	}
}

func (e *evidence) countVaried(b blame, columns int) {
	errors := b.errors[:columns]
	if errors[0] == errors[columns-1] && bytes.Equal(errors[1:], errors[:columns-1]) {
		return
	}
	for rest := b.wrong; rest != 0 && e.varied < enough; rest &= rest - 1 {
		lane := vec.Lowest(rest)
		if (lane == 0 || errors[lane-1] != errors[lane]) && (lane == columns-1 || errors[lane+1] != errors[lane]) {
			e.varied++
		}
	}
}

// extendSpan adds the syndromes of the lanes in which several shards are blamed.
func (g *weigher) extendSpan(lanes uint64) {
	w := g.worker
	for lanes != 0 {
		// Columns of named shards add nothing, and only a new shard restores the patience.
		var open uint64
		for _, b := range g.blame {
			if !g.sharing.has(b.shard) || !g.named.has(b.shard) && g.wasted < patience {
				open |= b.wrong
			}
		}
		if open &= lanes; open == 0 {
			return
		}
		lane := vec.Lowest(open)
		lanes &^= 1<<lane<<1 - 1

		var buffer [maxShards]byte
		syndromes, sharing := buffer[:w.view.checks], g.sharing
		for _, b := range g.blame {
			if b.wrong>>lane&1 != 0 {
				g.sharing.add(b.shard)
				w.view.code().AddSyndromes(syndromes, w.view.position[b.shard], b.errors[lane])
			}
		}
		if g.wasted++; g.span.add(syndromes) || g.sharing != sharing {
			g.wasted = 0
		}
		if g.span.rank() == min(g.sharing.size(), w.view.checks) {
			g.named = g.sharing
		}
	}
}
