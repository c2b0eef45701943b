package shard

import (
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/shard/internal/stripe"
)

// A formula for locators can be right for a few shards, and repeat itself for many.
func TestLargestShapes(t *testing.T) {
	field, err := gf256.New(matrixPoly)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range matrices {
		if m.spec == nil {
			continue
		}
		for _, parity := range []int{1, 2, 6, 128, 255} {
			data := stripe.MaxShards - parity
			for data > 0 && m.checkShape(m.name, data, parity) != nil {
				data--
			}
			if data == 0 {
				continue
			}
			if err := m.spec(field, data, parity).Check(); err != nil {
				t.Errorf("%s, %d+%d: %v; want distinct locators, and no multiplier 0", m.name, data, parity, err)
			}
		}
	}
}
