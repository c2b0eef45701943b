package leopard

import (
	"math/bits"
	"sync"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/grs16"
	"github.com/rsmend/rsmend/internal/vec"
)

// Granule divides the length of every shard. In 16 bits, it has 32 low bytes and then their high ones.
const Granule = 64

// offsetOf returns where the low byte of a column of wide symbols lies in a shard.
func offsetOf(column int) int {
	const perGranule = Granule / 2
	return column/perGranule*Granule + column%perGranule
}

// Poly8 is the polynomial of the 8-bit field.
const Poly8 = 0x11d

// Basis8 takes its elements as they are written to powers of x.
var Basis8 = vec.Map{1, 214, 152, 146, 86, 200, 88, 230}

// The same for the 16-bit field. All four are Leopard's, and part of the stored format.
const poly16 = 0x1002d

var basis16 = []uint16{
	0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012,
	0x6c98, 0x10d8, 0x6a72, 0xb900, 0xfdb8, 0xfb34, 0xff38, 0x991e,
}

// fields are by their bits, and made at the first use.
var fields = map[int]func() *gf16.Field{
	8: sync.OnceValue(func() *gf16.Field {
		var basis []uint16
		for _, b := range Basis8 {
			basis = append(basis, uint16(b))
		}
		return gf16.Must(Poly8, basis...)
	}),
	16: sync.OnceValue(func() *gf16.Field { return gf16.Must(poly16, basis16...) }),
}

// Block returns m, the power of two at or above the number of parity shards.
func Block(parity int) int { return 1 << bits.Len(uint(parity-1)) }

// Fits reports whether a field of so many bits has room for a shape.
func Fits(bits, data, parity int) bool { return parity <= 1<<bits && data <= 1<<bits-Block(parity) }

// A Code is one shape. It is immutable and safe to share.
type Code struct {
	wide         *vec.Wide
	data, parity int           // shards
	block        int           // m
	strip        int           // bytes of each shard that are worked on at once
	twiddles     vec.Constants // by group of butterflies, in any round

	// Encoding needs none of these, so each is made at its first call.
	walsh     func() []int64 // see newWalsh
	intact    func() *Plan   // for no erasures
	positions func() *grs16.Positions
}

// New returns the code of 8 or 16 bits for a shape that fits.
func New(bits, data, parity int, isa vec.ISA) *Code {
	c := &Code{wide: vec.NewWide(fields[bits](), isa), data: data, parity: parity, block: Block(parity)}
	widest := min(blockBytes/c.block, stripeBytes/(data+parity))
	c.strip = maxStrip
	for c.strip > minStrip && c.strip > widest {
		c.strip /= 2
	}

	// Over a Cantor basis, group g has the twiddle 2g in every round. The last round has the
	// most groups: one for each two positions.
	blocks := 1 + (data+c.block-1)/c.block
	twiddles := make([]uint16, blocks*c.block/2)
	for g := range twiddles {
		twiddles[g] = uint16(2 * g)
	}
	c.twiddles = c.wide.Pack(nil, twiddles)

	c.walsh = sync.OnceValue(c.newWalsh)
	c.intact = sync.OnceValue(func() *Plan { return c.newPlan(nil) })
	c.positions = sync.OnceValue(c.newPositions)
	return c
}

// Wide returns the kernels of the code's field.
func (c *Code) Wide() *vec.Wide { return c.wide }

// position returns that of a shard, which is also its locator.
func (c *Code) position(shard int) int {
	if shard < c.data {
		return c.block + shard
	}
	return shard - c.data
}

// blockOf returns the first position of a shard's block. That is 0 for the parity.
func (c *Code) blockOf(shard int) int { return c.position(shard) &^ (c.block - 1) }

// locators returns those of all the shards, in the order of the shards.
func (c *Code) locators() []uint16 {
	locators := make([]uint16, c.data+c.parity)
	for shard := range locators {
		locators[shard] = uint16(c.position(shard))
	}
	return locators
}

func (c *Code) newPositions() *grs16.Positions {
	return grs16.NewPositions(c.wide, c.locators(), c.parity/2)
}
