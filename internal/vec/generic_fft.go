package vec

import "slices"

func rebaseGeneric(rows []Row, steps []Step) {
	for _, s := range steps {
		AddRow(&rows[s.To], &rows[s.From])
	}
}

func rebaseMomentsGeneric(rows []Row, steps []Step) {
	for _, s := range slices.Backward(steps) {
		AddRow(&rows[s.From], &rows[s.To])
	}
}

func momentsGeneric(dst []Row, t *Transform, blocks int, source func(point int) *Row) {
	const size = MomentsBlock
	outputs := size
	if t.count <= size/2 {
		outputs = size / 2
	}
	for block := range blocks {
		weights := t.maps.whole[block*(2*size+t.groups-2):]
		twiddles, folds := weights[size:], weights[2*size-1:]

		var a [size]Row
		for i := range size {
			if p := block*size + i; t.weighted[p/(size/4)] == 0 {
				a[i] = *source(p)
			} else {
				addMapped(&a[i], weights[i], source(p))
			}
		}
		for half := 1; half < size; half *= 2 {
			for start, node := 0, size/(2*half)-1; start < size; start, node = start+2*half, node+1 {
				for i := start; i < start+half; i++ {
					AddRow(&a[i], &a[i+half])
					if i-start+half < outputs {
						addMapped(&a[i+half], twiddles[node], &a[i])
					}
				}
			}
		}
		for i := range outputs {
			AddRow(&dst[i], &a[i])
			for group := 1; group < t.groups; group++ {
				addMapped(&dst[group*size+i], folds[group-1], &a[i])
			}
		}
	}
}

// evaluateGeneric sets a to the values of src at one block of points.
func evaluateGeneric(a *[EvaluateBlock]Row, src []Row, twiddles []*[256]byte) {
	const size = EvaluateBlock
	clear(a[copy(a[:], src):])
	for j, folds := size, twiddles[size-1:]; j < len(src); j++ {
		addMapped(&a[j%size], folds[j/size-1], &src[j])
	}
	for half := size / 2; half >= 1; half /= 2 {
		for start, node := 0, size/(2*half)-1; start < size; start, node = start+2*half, node+1 {
			for i := start; i < start+half; i++ {
				if i-start+half < len(src) { // or else a[i+half] is still zero
					addMapped(&a[i], twiddles[node], &a[i+half])
				}
				AddRow(&a[i+half], &a[i])
			}
		}
	}
}
