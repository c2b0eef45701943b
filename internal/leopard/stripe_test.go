package leopard_test

// These tests show the package's use. errors_test.go tries the search for errors in depth, and
// the bench module compares whole stripes with another library's.

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"testing"

	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// The shape is the one that the package's comment draws.
const (
	data, parity = 6, 3
	size         = 3 * leopard.Granule // of a shard
)

// eachCode runs a test on every backend, in fields of so many bits.
func eachCode(t *testing.T, widths []int, test func(*testing.T, *leopard.Code)) {
	rstest.EachBackend(t, func(t *testing.T, backend kernels.Backend) {
		for _, bits := range widths {
			t.Run(fmt.Sprint("bits=", bits), func(t *testing.T) {
				test(t, leopard.New(bits, data, parity, vec.ISA(backend)))
			})
		}
	})
}

// encoded returns a stripe of random data, which is the same every time.
func encoded(c *leopard.Code) [][]byte {
	const add = false
	rng := rstest.NewRand(1)
	shards := make([][]byte, data+parity)
	for i := range shards {
		shards[i] = rng.Bytes(size)
	}
	w := c.NewWorker(shards)
	defer w.Release()
	w.Encode(shards[data:], 0, size, add)
	return shards
}

func expectShards(t *testing.T, got, want [][]byte) {
	t.Helper()
	for i := range want {
		if !bytes.Equal(got[i], want[i]) {
			t.Errorf("shard %d is\n%x, want\n%x", i, got[i], want[i])
		}
	}
}

// A column is a codeword of a generalized Reed-Solomon code. The locator of a shard is its
// position, and its multiplier is that plus 3, the one position that the parity leaves unused.
func TestColumnsAreCodewords(t *testing.T) {
	var locators, multipliers []byte
	for _, position := range []byte{4, 5, 6, 7, 8, 9, 0, 1, 2} {
		locators = append(locators, leopard.Basis8.Of(position))
		multipliers = append(multipliers, leopard.Basis8.Of(position^3))
	}
	oracle := rstest.NewOracle(leopard.Poly8, locators, multipliers, parity)
	eachCode(t, []int{8}, func(t *testing.T, c *leopard.Code) {
		shards := encoded(c)
		for column := range size {
			var word []byte
			for _, shard := range shards {
				word = append(word, leopard.Basis8.Of(shard[column]))
			}
			if !oracle.IsCodeword(word) {
				t.Fatalf("column %d is %x, want a codeword", column, word)
			}
		}
	})
}

func TestVerify(t *testing.T) {
	eachCode(t, []int{8, 16}, func(t *testing.T, c *leopard.Code) {
		shards := encoded(c)
		shards[4][size-1] ^= 1
		w := c.NewWorker(shards)
		defer w.Release()
		if !w.Verify(0, size-leopard.Granule) {
			t.Error("Verify = false before the damage, want true")
		}
		if w.Verify(0, size) {
			t.Error("Verify = true across the damage, want false")
		}
	})
}

func TestRebuildMissingShards(t *testing.T) {
	eachCode(t, []int{8, 16}, func(t *testing.T, c *leopard.Code) {
		missing := []int{1, 5, 7} // one from each block
		shards := encoded(c)
		rebuilt := make([][]byte, len(shards))
		for _, i := range missing {
			shards[i] = nil
			rebuilt[i] = make([]byte, size)
		}
		w := c.NewWorker(shards)
		defer w.Release()
		w.Rebuild(rebuilt, c.Plan(missing), 0, size)
		for _, i := range missing {
			shards[i] = rebuilt[i]
		}
		expectShards(t, shards, encoded(c))
	})
}

// repair adds to the shards whatever Find finds, and returns where it stops.
func repair(c *leopard.Code, shards [][]byte, erased []int) (end int) {
	w := c.NewWorker(shards)
	defer w.Release()
	end, _ = w.Find(c.Plan(erased), parity, 0, size, func(shard, at int, errors []vec.Row) {
		subtle.XORBytes(shards[shard][at:], shards[shard][at:], vec.Bytes(errors))
	})
	return end
}

// Three checks pay for one erasure, and one error in each column.
func TestFindErrorsBesideAnErasure(t *testing.T) {
	eachCode(t, []int{16}, func(t *testing.T, c *leopard.Code) {
		shards := encoded(c)
		clear(shards[2])
		shards[0][3] ^= 0xff
		shards[8][100] ^= 1
		if end := repair(c, shards, []int{2}); end != size {
			t.Fatalf("Find stops at %d, want %d", end, size)
		}
		expectShards(t, shards, encoded(c))
	})
}

// Find stops at a column with two errors, and passes on nothing of that strip.
func TestFailureLeavesAStripUnchanged(t *testing.T) {
	const hopeless = 70
	damaged := func(c *leopard.Code) [][]byte {
		shards := encoded(c)
		shards[3][0] ^= 1 // which alone it would repair
		shards[0][hopeless] ^= 1
		shards[1][hopeless] ^= 2
		return shards
	}
	eachCode(t, []int{16}, func(t *testing.T, c *leopard.Code) {
		shards := damaged(c)
		if end := repair(c, shards, nil); end != hopeless {
			t.Errorf("Find stops at %d, want %d", end, hopeless)
		}
		expectShards(t, shards, damaged(c))
	})
}
