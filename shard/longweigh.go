package shard

// The tests of weigh.go, for stripes of 16-bit symbols. They refuse the same kinds of doubt,
// but name no rival: among so many shards there are too many.

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/rsmend/rsmend/internal/gf16"
	"github.com/rsmend/rsmend/internal/leopard"
	"github.com/rsmend/rsmend/internal/vec"
)

const (
	// A shard's errors in a sector are summed up in so many linear sketches. Those show a
	// dependence among fewer shards, so an update of up to mostUpdated data shards.
	sketches    = 64
	mostUpdated = 48
)

// longEvidence is about one shard in one sector.
type longEvidence struct {
	Extent
	bytes, symbols int
	first          uint16
	varied         bool // its errors are not all the first
	sketch         [sketches]uint16
}

type longDoubt struct {
	AmbiguousError
	lone bool
}

type longWeighed struct {
	first, firstGrave *longDoubt // the second is not lone
	specks            int
}

func (w longWeighed) plus(other longWeighed) longWeighed {
	earlier := func(a, b *longDoubt) *longDoubt {
		if a == nil || b != nil && b.Extent.Start < a.Extent.Start {
			return b
		}
		return a
	}
	return longWeighed{earlier(w.first, other.first), earlier(w.firstGrave, other.firstGrave), w.specks + other.specks}
}

// standing returns the first doubt that stands, or nil.
func (w longWeighed) standing(size int) error {
	if noisy(w.specks, size/2) {
		w.first = w.firstGrave
	}
	if w.first == nil {
		return nil
	}
	return &w.first.AmbiguousError
}

type longWeigher struct {
	stripe *longStripe
	erased []int
	part   Extent
	result longWeighed

	sector   int
	evidence map[int]*longEvidence
}

func (g *longWeigher) isErased(shard int) bool {
	_, erased := slices.BinarySearch(g.erased, shard)
	return erased
}

func (g *longWeigher) observe(shard, at int, errors []vec.Row) {
	if at/sector != g.sector {
		g.conclude()
		g.sector = at / sector
	}
	if g.isErased(shard) {
		return
	}
	const half = leopard.Granule / 2
	f, e := g.stripe.codec.fft.Field(), g.evidence[shard]
	for k := range errors {
		for t, row := 0, &errors[k]; t < half && (t > 0 || *row != vec.Row{}); t++ {
			x, offset := uint16(row[t])|uint16(row[half+t])<<8, at+k*leopard.Granule+t
			if x == 0 {
				continue
			} else if e == nil {
				if e = (&longEvidence{Extent: Extent{offset - t, 0}, first: x}); g.evidence == nil {
					g.evidence = map[int]*longEvidence{}
				}
				g.evidence[shard] = e
			}
			e.End, e.symbols, e.varied = offset-t+leopard.Granule, e.symbols+1, e.varied || x != e.first
			e.bytes += int(min(1, row[t]) + min(1, row[half+t]))
			for hash, i := uint64(offset+1)*0x9e3779b97f4a7c15, 0; i < 3; hash, i = hash<<20, i+1 {
				e.sketch[hash>>58] ^= f.Power(f.Log(x) + gf16.Log(hash>>43&0x7fff))
			}
		}
	}
}

func (g *longWeigher) blank(shard int, e Extent) bool {
	b := g.stripe.shards[shard][e.Start:e.End]
	return (b[0] == 0 || b[0] == 0xff) && bytes.Equal(b[1:], b[:len(b)-1])
}

// conclude weighs the sector in hand.
func (g *longWeigher) conclude() {
	blamed := slices.Sorted(maps.Keys(g.evidence))
	defer clear(g.evidence)
	var all Extent
	var blanks, informative []int
	for _, i := range blamed {
		e := g.evidence[i]
		if all.cover(e.Extent); g.blank(i, e.Extent) {
			blanks = append(blanks, i)
			continue
		}
		if informative = append(informative, i); e.bytes <= slight {
			g.result.specks += e.symbols
		}
	}
	doubt := func(r reason, lone bool) {
		d := &longDoubt{AmbiguousError{Extent: all, Explanations: [][]int{blamed}, Reason: r.String()}, lone}
		found := longWeighed{first: d}
		if !lone {
			found.firstGrave = d
		}
		g.result = g.result.plus(found)
	}
	if slices.ContainsFunc(blamed, func(i int) bool { return g.stripe.good[i] }) {
		doubt(blamesGood, false)
	} else if r, ok := g.trustsBlanks(informative, blamed); ok {
		doubt(r, false)
	} else if i, ok := g.dependent(blanks, informative); ok {
		doubt(dependent, g.evidence[i].bytes <= slight)
	}
}

// trustsBlanks reports whether information would be overwritten on the word of shards that may
// have been blanked. A rival differs from the nearest codeword in more shards than there are
// checks, so the parity that is in use rules it out if that outnumbers the data that may be wrong.
func (g *longWeigher) trustsBlanks(informative, blamed []int) (reason, bool) {
	c := g.stripe.codec
	data, _ := slices.BinarySearch(blamed, c.data)
	erasedData, _ := slices.BinarySearch(g.erased, c.data)
	for _, i := range informative {
		e := g.evidence[i]
		if e.bytes <= 1 {
			continue
		}
		inUse, blankData, unused := 0, 0, 0
		for k := len(g.stripe.shards) - 1; k >= 0 && (k >= c.data || !e.varied && e.symbols >= 4); k-- {
			switch trusted := g.evidence[k] == nil && !g.isErased(k); {
			case !trusted:
			case k < c.data && g.blank(k, e.Extent):
				blankData++
			case k >= c.data && g.blank(k, e.Extent):
				unused++
			case k >= c.data:
				inUse++
			}
		}
		if inUse <= data+erasedData && unused > 0 {
			return blankParity, true
		} else if inUse <= data+erasedData+blankData && blankData > 0 {
			return otherBlanks, true
		}
	}
	return 0, false
}

// dependent returns a shard whose errors are a combination of others', though it is not blank.
func (g *longWeigher) dependent(blanks, informative []int) (shard int, ok bool) {
	f, start := g.stripe.codec.fft.Field(), max(g.part.Start, g.sector*sector)
	most := min(mostUpdated+8, (sectorEnd(start, g.part.End)-start)*3/8)
	// Of many, it takes the first data and the last parity.
	rows := slices.Concat(blanks, informative)
	if len(rows) > most {
		rows = slices.Delete(rows, most*6/7, len(rows)-most/7)
	}
	var basis [sketches]*[sketches]uint16
	for _, i := range rows {
		row, independent := &g.evidence[i].sketch, false
		for p := 0; p < sketches && !independent; p++ {
			if independent = row[p] != 0 && basis[p] == nil; independent {
				basis[p] = row
			} else if row[p] != 0 {
				factor := f.Div(row[p], basis[p][p])
				for k, x := range basis[p] {
					row[k] ^= f.Mul(factor, x)
				}
			}
		}
		// The gravest is the one to report.
		if !independent && !slices.Contains(blanks, i) && (!ok || cmp.Less(g.evidence[shard].bytes, g.evidence[i].bytes)) {
			shard, ok = i, true
		}
	}
	return shard, ok
}
