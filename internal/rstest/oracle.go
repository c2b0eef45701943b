// Package rstest holds what the tests share: a slow decoder that has no code in
// common with the library, ways to damage words, and guarded memory.
package rstest

import (
	"math/bits"
	"slices"
)

// An Oracle decides the decoding contract by linear algebra alone.
type Oracle struct {
	product               *[256][256]byte
	locators, multipliers []byte
	checks                int
	toField, toStored     [256]byte
}

// Mul multiplies modulo poly, a bit at a time.
func Mul(poly int, a, b byte) byte {
	product, degree := 0, bits.Len(uint(poly))-1
	for i := range 8 {
		product ^= int(b>>i&1) * (int(a) << i)
	}
	for i := 14; i >= degree; i-- {
		product ^= (product >> i & 1) * (poly << (i - degree))
	}
	return byte(product)
}

// NewOracle returns the oracle of a generalized code.
func NewOracle(poly int, locators, multipliers []byte, checks int) *Oracle {
	o := &Oracle{product: products(poly), locators: locators, multipliers: multipliers, checks: checks}
	for b := range 256 {
		o.toField[b], o.toStored[b] = byte(b), byte(b)
	}
	return o
}

// NewCyclicOracle returns the oracle of a cyclic code.
func NewCyclicOracle(poly, n, k, firstRoot, step int, dualBasis bool) *Oracle {
	o := NewOracle(poly, make([]byte, n), make([]byte, n), n-k)
	for i := range n {
		o.locators[i] = o.pow(o.pow(2, step), n-1-i)
		o.multipliers[i] = o.pow(o.locators[i], firstRoot)
	}
	for b := 0; dualBasis && b < 256; b++ {
		var stored byte
		for i, image := range []byte{0x8d, 0xef, 0xec, 0x86, 0xfa, 0x99, 0xaf, 0x7b} {
			stored ^= image * byte(b>>(7-i)&1)
		}
		o.toStored[b], o.toField[stored] = stored, byte(b)
	}
	return o
}

func (o *Oracle) pow(a byte, n int) byte {
	power := byte(1)
	for range n {
		power = o.product[power][a]
	}
	return power
}

// column returns position i's column of the check matrix, without the erased
// positions' share: entry j is v·X^j·Π(X − erased locator).
func (o *Oracle) column(i int, erased []int) []byte {
	x, entry := o.locators[i], o.multipliers[i]
	for _, e := range erased {
		entry = o.product[entry][x^o.locators[e]]
	}
	column := make([]byte, o.checks-len(erased))
	for j := range column {
		column[j], entry = entry, o.product[entry][x]
	}
	return column
}

func (o *Oracle) syndromes(word []byte, erased []int) []byte {
	sum := make([]byte, o.checks-len(erased))
	for i, symbol := range word {
		for j, entry := range o.column(i, erased) {
			sum[j] ^= o.product[entry][o.toField[symbol]]
		}
	}
	return sum
}

// IsCodeword reports whether word passes every check.
func (o *Oracle) IsCodeword(word []byte) bool { return slices.Max(o.syndromes(word, nil)) == 0 }

// Decode returns the codeword with 2·errors + erasures ≤ checks and at most
// maxErrors errors, or nil if there is none.
func (o *Oracle) Decode(word []byte, erased []int, maxErrors int) []byte {
	erased = slices.Compact(slices.Sorted(slices.Values(erased)))
	if len(erased) > o.checks {
		return nil
	}

	// Any monic polynomial of degree t that annihilates the syndromes vanishes
	// at every error, if there are at most t.
	syndromes := o.syndromes(word, erased)
	t := len(syndromes) / 2
	windows := make([][]byte, t+1)
	for k := range windows {
		windows[k] = syndromes[k:][:len(syndromes)-t]
	}
	locator, ok := o.solve(windows[:t], windows[t])
	if !ok {
		return nil
	}
	suspects := slices.Clone(erased)
	for i, x := range o.locators {
		value := byte(1)
		for _, c := range slices.Backward(locator) {
			value = o.product[value][x] ^ c
		}
		if value == 0 && !slices.Contains(erased, i) {
			suspects = append(suspects, i)
		}
	}

	columns := make([][]byte, len(suspects))
	for k, i := range suspects {
		columns[k] = o.column(i, nil)
	}
	values, ok := o.solve(columns, o.syndromes(word, nil))
	codeword := slices.Clone(word)
	for k, value := range values {
		codeword[suspects[k]] ^= o.toStored[value]
		if value != 0 && k >= len(erased) {
			maxErrors--
		}
	}
	if !ok || maxErrors < 0 {
		return nil
	}
	return codeword
}

// solve returns weights for which the columns sum to target, by elimination.
func (o *Oracle) solve(columns [][]byte, target []byte) (weights []byte, ok bool) {
	rows := make([][]byte, len(target))
	for j := range rows {
		for _, column := range columns {
			rows[j] = append(rows[j], column[j])
		}
		rows[j] = append(rows[j], target[j])
	}
	var pivots []int
	for k := range len(columns) + 1 {
		top := len(pivots)
		found := slices.IndexFunc(rows[top:], func(row []byte) bool { return row[k] != 0 })
		if found < 0 {
			continue
		}
		if k == len(columns) {
			return nil, false
		}
		rows[top], rows[top+found] = rows[top+found], rows[top]
		inverse := slices.Index(o.product[rows[top][k]][:], 1)
		for i, entry := range rows[top] {
			rows[top][i] = o.product[inverse][entry]
		}
		for j, row := range rows {
			if times := &o.product[row[k]]; j != top {
				for i, entry := range rows[top] {
					row[i] ^= times[entry]
				}
			}
		}
		pivots = append(pivots, k)
	}
	weights = make([]byte, len(columns))
	for j, k := range pivots {
		weights[k] = rows[j][len(columns)]
	}
	return weights, true
}
