package shard

// Classifying single columns, through the one tile that is decoded at a time.

import "github.com/rsmend/rsmend/internal/vec"

// A class says how one column stands to the burst in hand.
type class struct {
	dirty     bool
	failed    bool // it cannot be repaired on its own
	foreign   bool // the bad shards do not explain it
	contested bool // they do, but on its own it is repaired differently
}

// nextDirty returns the first dirty column from from to to−1, or to.
func (b *burstFinder) nextDirty(from, to int) int {
	for from < to && !b.look(from).dirty {
		if from++; from%vec.Lanes == 0 && b.tile.Dirty == 0 && from < to {
			b.tileAt, from = -1, b.worker.skipClean(from, to)
		}
	}
	return from
}

// nextFailure returns the first failed column from from to to−1, or to.
func (b *burstFinder) nextFailure(from, to int) int {
	for ; from < to && from%vec.Lanes != 0; from++ {
		if b.look(from).failed {
			return from
		}
	}
	b.tileAt = -1
	s := b.worker.newScan(from, to, nil)
	column, _ := s.firstFailure(nil)
	return column
}

func (b *burstFinder) look(column int) class {
	lane := column & (vec.Lanes - 1)
	if b.tileAt != column-lane {
		b.load(column - lane)
	}
	return class{b.tile.Dirty>>lane&1 != 0, b.tile.Failed>>lane&1 != 0, b.foreign>>lane&1 != 0, b.contested>>lane&1 != 0}
}

func (b *burstFinder) load(at int) {
	b.tileAt, b.tile = at, b.worker.solve(at, b.size)
	b.foreign, b.contested, b.multiple = b.tile.Dirty, 0, 0
	if b.tile.Dirty == 0 || b.bad.empty() {
		return
	}
	residues, _ := b.worker.residues(b.worker.checking(b.bad), at, at+min(vec.Lanes, b.size-at))
	b.foreign = b.worker.codec.unit.Union(residues)
	var once uint64
	for position, wrong := range b.tile.Wrong {
		once, b.multiple = once|wrong, b.multiple|once&wrong
		if !b.bad.has(b.worker.view.present[position]) {
			b.contested |= wrong &^ b.foreign
		}
	}
}

// syndromes returns those of a dirty column, until the next call.
func (b *burstFinder) syndromes(column int) []byte {
	b.look(column)
	b.worker.view.code().Syndromes(b.worker.scratch, b.buffer[:], column%vec.Lanes)
	return b.buffer[:b.worker.view.checks]
}
