package vec

// addProduct adds a·b to dst, lane by lane.
func (w *workField) addProduct(dst, a, b *Row) {
	for l := 0; l < Lanes; l += 4 {
		d := (*[4]byte)(dst[l:])
		x, y := (*[4]byte)(a[l:]), (*[4]byte)(b[l:])
		d[0] ^= w.product[x[0]][y[0]]
		d[1] ^= w.product[x[1]][y[1]]
		d[2] ^= w.product[x[2]][y[2]]
		d[3] ^= w.product[x[3]][y[3]]
	}
}

func (u *Unit) newtonGeneric(rows, locators []Row) {
	for k := range locators {
		for j := len(rows) - 1; j > k; j-- {
			u.work.addProduct(&rows[j], &locators[k], &rows[j-1])
		}
	}
}

// berlekampMasseyGeneric takes one lane at a time, with the steps of the
// assembly: the previous locator moves down a buffer, and coefficients past the end of
// locator are dropped. An index that is converted to a byte needs no check of its bounds.
func (u *Unit) berlekampMasseyGeneric(s *State, locators, syndromes []Row, degree int) int {
	limit := len(locators) - 1
	greatest := degree
	var locator, syndrome [256]byte
	var shifting [512]byte // the previous locator, after a zero for each step
	for l := range Lanes {
		for i := range syndromes {
			syndrome[i] = syndromes[i][l]
			shifting[i] = 0
		}
		for i := range locators {
			c := locators[i][l]
			locator[i] = c
			shifting[len(syndromes)+i] = c
		}
		erased := int(s[Erased][l])
		errors := 0             // the register's length
		top := 0                // the same, but at most limit
		start := len(syndromes) // of the previous locator, in shifting
		scale := byte(1)        // 1 over the discrepancy that it had
		for step := erased; step < len(syndromes); step++ {
			start--
			discrepancy := syndrome[step]
			for i, c := range locator[1 : top+1] {
				discrepancy ^= u.work.product[c][syndrome[byte(step-1-i)]]
			}
			if discrepancy == 0 {
				continue
			}
			times := &u.work.product[u.work.product[discrepancy][scale]]
			gap := step - erased - errors
			if errors > gap { // the register is long enough
				for i, p := range shifting[start:][:top+1] {
					locator[byte(i)] ^= times[p]
				}
				continue
			}
			errors = gap + 1
			scale = u.work.inverse[discrepancy]
			top = min(errors, limit)
			previous := shifting[start:][:top+1]
			for i, p := range previous {
				c := locator[byte(i)]
				locator[byte(i)] = c ^ times[p]
				previous[i] = c
			}
		}
		for i := range top + 1 {
			locators[i][l] = locator[i]
		}
		s[Errors][l] = byte(errors)
		greatest = max(greatest, top)
	}
	return greatest
}

// substituteGeneric divides rows[i] by X_i + X_k and adds it to rows[k], for each i > k.
func (u *Unit) substituteGeneric(rows, locators []Row) {
	w := u.work
	for k := len(locators) - 2; k >= 0; k-- {
		for i := k + 1; i < len(locators); i++ {
			term := &rows[i]
			x, y := &locators[i], &locators[k]
			for l := range Lanes {
				term[l] = w.product[w.inverse[x[l]^y[l]]][term[l]]
			}
			AddRow(&rows[k], term)
		}
	}
}

func settleGeneric(s *State, values, roots []Row) {
	for l := range Lanes {
		found := s[Roots][l]
		errors := s[Errors][l]
		var changed byte
		for k := range values { // the least of 1 and some bytes is 1 if none of them is zero
			found += min(1, values[k][l], roots[k][l])
			changed += min(1, values[k][l])
		}
		tooMany := errors - min(errors, s[Allowed][l])
		failed := tooMany | (errors ^ found)
		s[Failed][l] = failed
		if failed != 0 {
			changed = 0
		}
		s[Changed][l] = changed
	}
	discardGeneric(values, &s[Failed])
}

func (u *Unit) timesRowsGeneric(rows, factors []Row) {
	for k := range rows {
		row := rows[k]
		rows[k] = Row{}
		u.work.addProduct(&rows[k], &factors[k], &row)
	}
}
