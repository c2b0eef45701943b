package interval

import (
	"math"
	"slices"
	"testing"
)

// offsets lists an interval one by one, which is the oracle for its arithmetic.
func offsets(a Interval[int]) (list []int) {
	for at := a.Start; at < a.End; at++ {
		list = append(list, at)
	}
	return list
}

// small returns every interval within 0 to 7, the empty and the reversed too.
func small() (all []Interval[int]) {
	for start := range 8 {
		for end := range 8 {
			all = append(all, Of(start, end))
		}
	}
	return all
}

func TestPairs(t *testing.T) {
	for _, a := range small() {
		for _, b := range small() {
			common := slices.DeleteFunc(offsets(a), func(at int) bool { return !b.Contains(at) })
			if got := offsets(a.Intersect(b)); !slices.Equal(got, common) {
				t.Errorf("%v.Intersect(%v) has %v, want %v", a, b, got, common)
			}
			if got, want := a.Overlaps(b), len(common) > 0; got != want {
				t.Errorf("%v.Overlaps(%v) = %v, want %v", a, b, got, want)
			}
			if got, want := a.Covers(b), len(common) == b.Len(); !b.Empty() && got != want {
				t.Errorf("%v.Covers(%v) = %v, want %v", a, b, got, want)
			}
			var hull Interval[int]
			if both := slices.Concat(offsets(a), offsets(b)); len(both) > 0 {
				hull = Of(slices.Min(both), slices.Max(both)+1)
			}
			if got := a.Hull(b); !slices.Equal(offsets(got), offsets(hull)) {
				t.Errorf("%v.Hull(%v) = %v, want %v", a, b, got, hull)
			}
		}
	}
}

func TestAlign(t *testing.T) {
	for _, c := range []struct{ in, want Interval[int] }{
		{Of(0, 8), Of(0, 8)},
		{Of(7, 9), Of(0, 16)},
		{Of(8, 9), Of(8, 16)},
	} {
		if got := c.in.Align(8); got != c.want {
			t.Errorf("%v.Align(8) = %v, want %v", c.in, got, c.want)
		}
	}
}

func TestSplit(t *testing.T) {
	const most = math.MaxInt64 // 1 more than a multiple of 3
	for _, c := range []struct {
		in   Interval[int64]
		want []Interval[int64]
	}{
		{Of[int64](4, 4), nil},
		{Of[int64](4, 5), []Interval[int64]{{4, 5}}},
		{Of[int64](3, 9), []Interval[int64]{{3, 6}, {6, 9}}},
		{Of[int64](2, 7), []Interval[int64]{{2, 3}, {3, 6}, {6, 7}}},
		{Of[int64](most-2, most), []Interval[int64]{{most - 2, most - 1}, {most - 1, most}}},
	} {
		if got := slices.Collect(c.in.Split(3)); !slices.Equal(got, c.want) {
			t.Errorf("%v.Split(3) = %v, want %v", c.in, got, c.want)
		}
		var parts []Interval[int64]
		for i := range c.in.Parts(3) {
			parts = append(parts, c.in.Part(3, i))
		}
		if !slices.Equal(parts, c.want) {
			t.Errorf("the parts of %v are %v, want %v", c.in, parts, c.want)
		}
	}
}

func TestAppend(t *testing.T) {
	var touching, near List[int]
	for _, next := range []Interval[int]{{0, 4}, {1, 2}, {4, 5}, {7, 8}, {11, 12}} {
		touching = touching.Append(next)
		near = near.AppendNear(next, 2)
	}
	if want := (List[int]{{0, 5}, {7, 8}, {11, 12}}); !slices.Equal(touching, want) {
		t.Errorf("Append gave %v, want %v", touching, want)
	}
	if want := (List[int]{{0, 8}, {11, 12}}); !slices.Equal(near, want) {
		t.Errorf("AppendNear gave %v, want %v", near, want)
	}
}
