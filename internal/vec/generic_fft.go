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

func momentsGeneric(dst []Row, t *Transform, src []Row, p *Points) {
	size, maps := MomentsBlock, t.maps.whole
	for offsets := p.offsets; len(offsets) > 0; offsets = offsets[size:] {
		weights, twiddles, folds := maps, maps[size:], maps[2*size-1:]
		maps = folds[t.groups-1:]

		var a [MomentsBlock]Row
		for i := range size {
			addMapped(&a[i], weights[i], &src[offsets[i]/Lanes])
		}
		for half := 1; half < size; half *= 2 {
			for start, node := 0, size/(2*half)-1; start < size; start, node = start+2*half, node+1 {
				for i := start; i < start+half; i++ {
					AddRow(&a[i], &a[i+half])
					addMapped(&a[i+half], twiddles[node], &a[i])
				}
			}
		}
		for i := range size {
			AddRow(&dst[i], &a[i])
			for group := 1; group < t.groups; group++ {
				addMapped(&dst[group*size+i], folds[group-1], &a[i])
			}
		}
	}
}

func (u *Unit) evaluateGeneric(dst []Row, p *Points, t *Transform, src []Row) {
	size, maps := u.block, t.maps.whole
	for offsets := p.offsets; len(offsets) > 0; offsets = offsets[size:] {
		twiddles, folds := maps, maps[size-1:]
		maps = folds[t.groups-1:]

		var a [MomentsBlock]Row
		copy(a[:size], src)
		for j := size; j < len(src); j++ {
			addMapped(&a[j%size], folds[j/size-1], &src[j])
		}
		for half := size / 2; half >= 1; half /= 2 {
			for start, node := 0, size/(2*half)-1; start < size; start, node = start+2*half, node+1 {
				for i := start; i < start+half; i++ {
					addMapped(&a[i], twiddles[node], &a[i+half])
					AddRow(&a[i+half], &a[i])
				}
			}
		}
		for i := range size {
			dst[offsets[i]/Lanes] = a[i]
		}
	}
}
