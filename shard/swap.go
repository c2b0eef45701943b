package shard

// Exchanging shards i and k adds (c_i + c_k)·(h_i + h_k) to every column's syndromes.
// With more than two checks that is refused or repaired as any two errors are. With
// two, h_i + h_k may be a multiple of a third shard's h, and then every column blames
// that innocent shard.

import (
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/internal/vec"
)

// swapEvidence is how many different differences two shards must have before
// exchanging them is a likelier story than corruption that imitates it.
const swapEvidence = 16

// checkOrder returns an error if the stripe is intact but for two shards that have
// changed places. dirty covers its damage.
func (c *Codec) checkOrder(shards [][]byte, v *view, dirty Extent, size int) error {
	if v.checks != 2 || dirty.End-dirty.Start < swapEvidence {
		return nil
	}
	b := burstFinder{worker: c.newWorker(shards, v), size: size, tileAt: -1}
	defer b.worker.release()
	column := b.nextDirty(dirty.Start, dirty.End)
	if column == dirty.End {
		return nil
	}
	f, code, s := c.spec.Field, b.worker.view.code(), [2]byte(b.syndromes(column))
	toField, _ := c.spec.Maps()
	for p, first := range b.worker.present {
		for q, second := range b.worker.present[:p] {
			difference, g, h := toField.Of(first[column]^second[column]), code.CheckColumn(p), code.CheckColumn(q)
			if s != [2]byte{f.Mul(difference, g[0]^h[0]), f.Mul(difference, g[1]^h[1])} || !differVariously(first, second) {
				continue
			}
			if i, k := v.present[q], v.present[p]; c.intactWithSwap(shards, v, i, k, size) {
				return fmt.Errorf("shard: shards %d and %d are in each other's places: %w", i, k, ErrUncorrectable)
			}
		}
	}
	return nil
}

func differVariously(a, b []byte) bool {
	var differences set
	for i := range a {
		if differences.add(int(a[i] ^ b[i])); i%vec.Lanes == 0 && differences.size() >= swapEvidence {
			break
		}
	}
	return differences.size() >= swapEvidence
}

func (c *Codec) intactWithSwap(shards [][]byte, v *view, i, k, size int) bool {
	swapped := slices.Clone(shards)
	swapped[i], swapped[k] = swapped[k], swapped[i]
	return !c.newJob((*job).verify, swapped, v, 0, size).run().failed
}
