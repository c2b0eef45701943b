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

// visitGeneric writes the errors at one position, from the three values there.
func (u *Unit) visitGeneric(s *State, dst *Row, valueMap *[256]byte, locator, derivative, evaluator *Row) {
	*dst = Row{}
	for roots := ^nonZeroLanes(locator); roots != 0; roots &= roots - 1 {
		l := Lowest(roots)
		quotient := u.work.product[evaluator[l]][u.work.inverse[derivative[l]]]
		s[Roots][l]++
		s[Changed][l] += min(quotient, 1)
		dst[l] = valueMap[quotient]
	}
}

func finishGeneric(s *State) {
	for l := range Lanes {
		errors := s[Errors][l]
		s[Failed][l] = errors - min(errors, s[Allowed][l]) | (s[Roots][l] ^ (errors + s[Erased][l]))
	}
}

func (u *Unit) forneyGeneric(s *State, dst []Row, stride int, values Polynomials, maps *Table) {
	for i := range maps.count {
		u.visitGeneric(s, &dst[i*stride], maps.whole[i], &values.Locator[i], &values.Derivative[i], &values.Evaluator[i])
	}
	finishGeneric(s)
}

func (u *Unit) forneyFFTGeneric(s *State, dst []Row, points *Points, t *Transform, p Polynomials, length int) {
	var locator, derivative, evaluator [EvaluateBlock]Row
	constants := EvaluateBlock + t.groups - 2
	for block := range len(points.offsets) / EvaluateBlock {
		maps := t.maps.whole[block*(EvaluateBlock+2*constants):]
		evaluateGeneric(&locator, p.Locator[:length+1], maps[EvaluateBlock:])
		evaluateGeneric(&evaluator, p.Evaluator[:length], maps[EvaluateBlock:])
		evaluateGeneric(&derivative, p.Derivative[:(length+1)/2], maps[EvaluateBlock+constants:])
		for i, offset := range points.offsets[block*EvaluateBlock:][:EvaluateBlock] {
			if offset >= 0 {
				u.visitGeneric(s, &dst[offset/Lanes], maps[i], &locator[i], &derivative[i], &evaluator[i])
			}
		}
	}
	finishGeneric(s)
}

func discardGeneric(rows []Row, stride, count int, failed *Row) {
	for lanes := nonZeroLanes(failed); lanes != 0; lanes &= lanes - 1 {
		for i := range count {
			rows[i*stride][Lowest(lanes)] = 0
		}
	}
}
