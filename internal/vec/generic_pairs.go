package vec

func (u *Unit) solvePairsGeneric(pairs []Pair, syndromes []Row, pitch, checks, errors int, m *Members) int {
	var s [256]byte
	for k := range pairs {
		for l := range Lanes {
			for j := range checks {
				s[j] = syndromes[j*pitch+k][l]
			}
			x, values, ok := u.solvePair(s[:checks], errors)
			if !ok || !m.has(x[0]) || !m.has(x[1]) {
				return k
			}
			for e := range x {
				pairs[k].Locators[e][l] = x[e]
				pairs[k].Values[e][l] = values[e]
			}
		}
	}
	return len(pairs)
}

// solvePair is Peterson's solution: the locators are the roots of
// X² + sum·X + product, and S_j = sum·S_j−1 + product·S_j−2. gen/kernel/pair.go has the
// formulas. x and values mean nothing unless ok.
func (u *Unit) solvePair(s []byte, errors int) (x, values [2]byte, ok bool) {
	mul := func(a, b byte) byte { return u.work.product[a][b] }
	inverse := &u.work.inverse

	// One error, unless the determinant shows a second.
	sum := mul(s[1], inverse[s[0]])
	var product byte
	if errors == 2 {
		d := mul(s[1], s[1]) ^ mul(s[0], s[2])
		if d != 0 {
			sum = mul(mul(s[1], s[2])^mul(s[0], s[3]), inverse[d])
			product = mul(mul(s[2], s[2])^mul(s[1], s[3]), inverse[d])
			if product == 0 { // a locator would be 0
				return x, values, false
			}
		}
	}
	if sum == 0 && s[0]|s[1]|product != 0 { // only a clean word has no sum
		return x, values, false
	}
	for j := 2; j < len(s); j++ {
		if s[j] != mul(sum, s[j-1])^mul(product, s[j-2]) {
			return x, values, false
		}
	}
	if product == 0 {
		return [2]byte{sum}, [2]byte{s[0]}, true
	}

	// With X = sum·y, the quadratic is y² + y = c.
	c := mul(product, mul(inverse[sum], inverse[sum]))
	y := u.solution[c]
	locator2 := mul(sum, y)
	value1 := mul(s[1]^mul(locator2, s[0]), inverse[sum])
	solvable := mul(y, y)^y == c
	return [2]byte{sum ^ locator2, locator2}, [2]byte{value1, s[0] ^ value1}, solvable
}

func pickGeneric(dst []byte, lanes []uint64, pairs []Pair, locator byte, maps *Table, i int) {
	wanted := Splat(locator)
	for k := range pairs {
		lanes[k] = 0
		for e := range 2 {
			others := wanted // will be zero in the lanes that have the locator
			AddRow(&others, &pairs[k].Locators[e])
			here := nonZeroLanes(&pairs[k].Values[e]) &^ nonZeroLanes(&others)
			lanes[k] |= here
			for ; here != 0; here &= here - 1 {
				l := Lowest(here)
				dst[k*Lanes+l] ^= maps.whole[i][pairs[k].Values[e][l]]
			}
		}
	}
}
