package vec

import (
	"encoding/binary"

	"github.com/rsmend/rsmend/asm"
)

// AddRow adds src to dst.
func AddRow(dst, src *Row) {
	for i := 0; i < Lanes; i += 16 {
		d, s := (*[16]byte)(dst[i:]), (*[16]byte)(src[i:])
		binary.NativeEndian.PutUint64(d[:], binary.NativeEndian.Uint64(d[:])^binary.NativeEndian.Uint64(s[:]))
		binary.NativeEndian.PutUint64(d[8:], binary.NativeEndian.Uint64(d[8:])^binary.NativeEndian.Uint64(s[8:]))
	}
}

// Sum returns the total of a row's lanes, as integers.
func Sum(r *Row) int {
	const even = 0x00ff00ff00ff00ff
	var sums uint64 // four, of 16 bits each
	for i := 0; i < Lanes; i += 8 {
		x := binary.NativeEndian.Uint64(r[i:])
		sums += x&even + (x>>8)&even
	}
	return int(sums * 0x0001000100010001 >> 48) // the product adds all four in its top bits
}

// map8 applies f to eight bytes, and packs the results as a little-endian word.
func map8(f *[256]byte, s *[8]byte) uint64 {
	return uint64(f[s[0]]) | uint64(f[s[1]])<<8 | uint64(f[s[2]])<<16 | uint64(f[s[3]])<<24 |
		uint64(f[s[4]])<<32 | uint64(f[s[5]])<<40 | uint64(f[s[6]])<<48 | uint64(f[s[7]])<<56
}

// addMapped adds f(src) to dst.
func addMapped(dst *Row, f *[256]byte, src *Row) {
	for i := 0; i < Lanes; i += 8 {
		d := (*[8]byte)(dst[i:])
		binary.LittleEndian.PutUint64(d[:], binary.LittleEndian.Uint64(d[:])^map8(f, (*[8]byte)(src[i:])))
	}
}

// gatherGeneric takes four lanes at a time. With one, the loop is so short that its speed depends on
// where the linker puts it: see BenchmarkSweep on clean words.
func gatherGeneric(rows []Row, units []byte) {
	pitch := len(rows)
	for lane := 0; lane < Lanes; lane += 4 {
		a := units[lane*pitch:][:pitch]
		b := units[(lane+1)*pitch:][:pitch]
		c := units[(lane+2)*pitch:][:pitch]
		d := units[(lane+3)*pitch:][:pitch]
		for i := range rows {
			four := uint32(a[i]) | uint32(b[i])<<8 | uint32(c[i])<<16 | uint32(d[i])<<24
			binary.LittleEndian.PutUint32(rows[i][lane:], four)
		}
	}
}

func scatterGeneric(units []byte, pitch int, rows []Row) {
	for lane := range Lanes {
		unit := units[lane*pitch:][:len(rows)]
		for i := range unit {
			unit[i] ^= rows[i][lane]
		}
	}
}

// nonZeroLanes returns the set of lanes that are not zero.
func nonZeroLanes(r *Row) (lanes uint64) {
	const low7 = 0x7f7f7f7f7f7f7f7f
	for i := 0; i < Lanes; i += 8 {
		// Set the top bit of each non-zero byte, then gather those by a product.
		x := binary.LittleEndian.Uint64(r[i:])
		x = ((x&low7 + low7) | x) &^ low7
		lanes |= (x * 0x0002040810204081 >> 56) << i
	}
	return lanes
}

func unionGeneric(rows []Row) (lanes uint64) {
	for i := range rows {
		lanes |= nonZeroLanes(&rows[i])
	}
	return lanes
}

func nonZeroGeneric(bits []uint64, rows []Row) {
	for i := range rows {
		bits[i] = nonZeroLanes(&rows[i])
	}
}

func multiplyGeneric(dst []Row, p *Product, src []Row, stride, inputs int) {
	for j := range p.groups * asm.ProductOutputs {
		dst[j] = Row{}
		for i := range inputs {
			addMapped(&dst[j], p.maps.whole[p.place(j, i)], &src[i*stride])
		}
	}
}

func discardGeneric(rows []Row, failed *Row) {
	for lanes := nonZeroLanes(failed); lanes != 0; lanes &= lanes - 1 {
		for i := range rows {
			rows[i][Lowest(lanes)] = 0
		}
	}
}

func patchGeneric(memory []byte, lanes []int, places *[256]int, locators, values []Row) {
	for k := range values {
		x, y := &locators[k], &values[k]
		for l, word := range lanes[:min(len(lanes), Lanes)] {
			memory[word+places[x[l]]] ^= y[l]
		}
	}
}
