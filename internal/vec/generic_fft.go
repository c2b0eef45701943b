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

// momentsGeneric adds the moments of so many blocks to dst. Its butterfly is
//
//	low += high;  high += twiddle·low
func momentsGeneric(dst []Row, t *Transform, blocks int, source func(point int) *Row) {
	const size = MomentsBlock
	outputs := size
	if t.count <= size/2 {
		outputs = size / 2
	}
	for block := range blocks {
		weights := t.maps.whole[block*momentsMaps(t.groups):]
		twiddles := weights[size:]
		folds := weights[2*size-1:]

		var a [size]Row
		for i := range size {
			p := block*size + i
			if t.weighted[p/quarter] == 0 {
				a[i] = *source(p)
			} else {
				addMapped(&a[i], weights[i], source(p))
			}
		}
		for half := 1; half < size; half *= 2 {
			node := size/(2*half) - 1
			for start := 0; start < size; start += 2 * half {
				for i := start; i < start+half; i++ {
					AddRow(&a[i], &a[i+half])
					if i-start+half < outputs { // or else it reaches no output
						addMapped(&a[i+half], twiddles[node], &a[i])
					}
				}
				node++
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

// evaluateGeneric sets a to the values of src at one block of points. maps has the block's twiddles,
// and then its folds. The butterfly is
//
//	low += twiddle·high;  high += low
func evaluateGeneric(a *[EvaluateBlock]Row, src []Row, maps []*[256]byte) {
	const size = EvaluateBlock
	copied := copy(a[:], src)
	clear(a[copied:])
	folds := maps[size-1:]
	for j := size; j < len(src); j++ {
		addMapped(&a[j%size], folds[j/size-1], &src[j])
	}
	for half := size / 2; half >= 1; half /= 2 {
		node := size/(2*half) - 1
		for start := 0; start < size; start += 2 * half {
			for i := start; i < start+half; i++ {
				if i-start+half < len(src) { // or else a[i+half] is still zero
					addMapped(&a[i], maps[node], &a[i+half])
				}
				AddRow(&a[i+half], &a[i])
			}
			node++
		}
	}
}
