package vec

// addProduct adds a·b to dst, lane by lane.
func (w *workField) addProduct(dst, a, b *Row) {
	for l := 0; l < Lanes; l += 4 {
		d, x, y := (*[4]byte)(dst[l:]), (*[4]byte)(a[l:]), (*[4]byte)(b[l:])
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
// locator are dropped.
func (u *Unit) berlekampMasseyGeneric(s *State, locators, syndromes []Row, degree int) int {
	limit, greatest := len(locators)-1, degree
	var locator, syndrome [256]byte
	var shifting [512]byte
	for l := range Lanes {
		for i := range syndromes {
			syndrome[i], shifting[i] = syndromes[i][l], 0
		}
		for i := range locators {
			locator[i], shifting[len(syndromes)+i] = locators[i][l], locators[i][l]
		}
		erased := int(s[Erased][l])
		errors, top, start, scale := 0, 0, len(syndromes), byte(1)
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
			if gap := step - erased - errors; errors > gap {
				for i, p := range shifting[start:][:top+1] {
					locator[byte(i)] ^= times[p]
				}
				continue
			}
			errors, scale = step-erased-errors+1, u.work.inverse[discrepancy]
			top = min(errors, limit)
			previous := shifting[start:][:top+1]
			for i, p := range previous {
				c := locator[byte(i)]
				locator[byte(i)], previous[i] = c^times[p], c
			}
		}
		for i := range top + 1 {
			locators[i][l] = locator[i]
		}
		s[Errors][l], greatest = byte(errors), max(greatest, top)
	}
	return greatest
}

func (u *Unit) substituteGeneric(rows, locators []Row) {
	w := u.work
	for k := len(locators) - 2; k >= 0; k-- {
		for i := k + 1; i < len(locators); i++ {
			term, x, y := &rows[i], &locators[i], &locators[k]
			for l := range Lanes {
				term[l] = w.product[w.inverse[x[l]^y[l]]][term[l]]
			}
			AddRow(&rows[k], term)
		}
	}
}

func settleGeneric(s *State, values, roots []Row) {
	for l := range Lanes {
		found, changed, errors := s[Roots][l], byte(0), s[Errors][l]
		for k := range values {
			found, changed = found+min(1, values[k][l], roots[k][l]), changed+min(1, values[k][l])
		}
		if s[Failed][l] = errors - min(errors, s[Allowed][l]) | (errors ^ found); s[Failed][l] != 0 {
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
