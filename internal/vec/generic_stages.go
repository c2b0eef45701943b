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

func (u *Unit) erasureLocatorGeneric(locator, erased []Row) {
	for k := range erased {
		for i := k; i >= 0; i-- {
			u.work.addProduct(&locator[i+1], &erased[k], &locator[i])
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
		errors, top, start, scale := 0, min(erased, limit), len(syndromes), byte(1)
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
			top = min(errors+erased, limit)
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

func (u *Unit) evaluatorGeneric(dst, locator, syndromes []Row) {
	for i := range dst {
		dst[i] = syndromes[i]
		for j := 1; j <= i; j++ {
			u.work.addProduct(&dst[i], &locator[j], &syndromes[i-j])
		}
	}
}

func chienGeneric(s *State, derivative, locator []Row) {
	roots := &s[Roots]
	*roots = Row{}
	for i := range derivative {
		var kept Row
		for simple := nonZeroLanes(&derivative[i]) &^ nonZeroLanes(&locator[i]); simple != 0; simple &= simple - 1 {
			l := Lowest(simple)
			kept[l] = derivative[i][l]
			roots[l]++
		}
		derivative[i] = kept
	}
	for l := range Lanes {
		errors := s[Errors][l]
		s[Failed][l] = errors - min(errors, s[Allowed][l]) | (roots[l] ^ (errors + s[Erased][l]))
	}
}

func (u *Unit) forneyGeneric(s *State, dst []Row, stride int, evaluator, derivative []Row, maps *Table) {
	failed := nonZeroLanes(&s[Failed])
	s[Changed] = Row{}
	for i := range derivative {
		var values Row
		for roots := nonZeroLanes(&derivative[i]) &^ failed; roots != 0; roots &= roots - 1 {
			l := Lowest(roots)
			quotient := u.work.product[evaluator[i][l]][u.work.inverse[derivative[i][l]]]
			s[Changed][l] += min(quotient, 1)
			values[l] = maps.whole[i][quotient]
		}
		dst[i*stride] = values
	}
}
