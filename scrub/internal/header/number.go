package header

// minNumbered is the fewest shards that can show a count. It is a bound: any two bytes are some step apart.
const minNumbered = 3

// numberColumn looks for a header of unknown format. It returns an offset at which every shard holds its own
// number, perhaps shifted left and added to a constant, beside a byte that all share. Here that is offset 2:
//
//	shard 0   48 44 10 9c
//	shard 1   48 44 14 e1
//	shard 2   48 44 18 07
func numberColumn(start [][]byte, data int) (column int, found bool) {
	p := presentShards{start: start}
	for i, b := range start {
		if len(b) > 0 {
			p.numbers = append(p.numbers, i)
		}
	}
	if len(p.numbers) < minNumbered {
		return 0, false
	}
	// Data alone may well count up, as records do. Parity does not go on with the count.
	hasParity := p.numbers[len(p.numbers)-1] >= data
	if !hasParity {
		return 0, false
	}
	for column := range start[p.numbers[0]] {
		if p.countUp(column) && (p.agree(column-1) || p.agree(column+1)) {
			return column, true
		}
	}
	return 0, false
}

// presentShards are the first bytes of the shards that are not missing.
type presentShards struct {
	start   [][]byte // of every shard; those that are present have one length
	numbers []int    // of those that are present, ascending
}

// countUp reports whether a column counts the shards, in steps of a power of two that all fit in a byte.
func (p presentShards) countUp(column int) bool {
	highest := len(p.start) - 1
	for step := 1; step*highest <= 0xff; step *= 2 {
		if p.riseBy(column, byte(step)) {
			return true
		}
	}
	return false
}

// agree reports whether there is such a column, and all have the same byte in it.
func (p presentShards) agree(column int) bool {
	width := len(p.start[p.numbers[0]])
	return 0 <= column && column < width && p.riseBy(column, 0)
}

// riseBy reports whether a column goes up by step from each shard to the next, modulo 256.
func (p presentShards) riseBy(column int, step byte) bool {
	first := p.numbers[0]
	for _, i := range p.numbers {
		if p.start[i][column] != p.start[first][column]+byte(i-first)*step {
			return false
		}
	}
	return true
}
