// Package interval has half-open ranges of offsets, and ascending lists of them.
//
// The public packages have range types of their own, which are part of their API. They
// convert at their borders, and all the arithmetic is here.
package interval

import "iter"

// An Offset counts bytes or columns: an int in memory, and an int64 in a file.
type Offset interface{ int | int64 }

// An Interval is the offsets from Start to End−1. It is empty unless Start < End, and so
// the zero value is empty.
type Interval[T Offset] struct{ Start, End T }

// Of returns the offsets from start to end−1.
func Of[T Offset](start, end T) Interval[T] { return Interval[T]{start, end} }

// At returns so many offsets from start on.
func At[T Offset](start, length T) Interval[T] { return Interval[T]{start, start + length} }

// Len is negative if End is before Start.
func (a Interval[T]) Len() T { return a.End - a.Start }

// Empty reports whether a has no offset.
func (a Interval[T]) Empty() bool { return a.End <= a.Start }

// Contains reports whether a has an offset.
func (a Interval[T]) Contains(offset T) bool { return a.Start <= offset && offset < a.End }

// Covers reports whether b lies within a.
func (a Interval[T]) Covers(b Interval[T]) bool { return a.Start <= b.Start && b.End <= a.End }

// Overlaps reports whether a and b have an offset in common.
func (a Interval[T]) Overlaps(b Interval[T]) bool { return !a.Intersect(b).Empty() }

// Intersect returns the offsets that are in both. If there are none, its Len may be negative.
func (a Interval[T]) Intersect(b Interval[T]) Interval[T] {
	return Interval[T]{max(a.Start, b.Start), min(a.End, b.End)}
}

// Hull returns the least interval that has every offset of a and of b.
func (a Interval[T]) Hull(b Interval[T]) Interval[T] {
	if a.Empty() {
		return b
	}
	if b.Empty() {
		return a
	}
	return Interval[T]{min(a.Start, b.Start), max(a.End, b.End)}
}

// Shift adds a distance to every offset.
func (a Interval[T]) Shift(distance T) Interval[T] {
	return Interval[T]{a.Start + distance, a.End + distance}
}

// Align widens a to multiples of size, which is a power of two.
func (a Interval[T]) Align(size T) Interval[T] {
	mask := size - 1
	return Interval[T]{a.Start &^ mask, (a.End + mask) &^ mask}
}

// Split cuts a at the multiples of size, and yields the parts in order. Only the first and
// the last can be shorter than size. Start must not be negative.
func (a Interval[T]) Split(size T) iter.Seq[Interval[T]] {
	return func(yield func(Interval[T]) bool) {
		for start := a.Start; start < a.End; {
			length := min(size-start%size, a.End-start)
			if !yield(At(start, length)) {
				return
			}
			start += length
		}
	}
}

// Parts returns how many parts Split yields.
func (a Interval[T]) Parts(size T) int {
	if a.Empty() {
		return 0
	}
	first := a.Start / size
	last := (a.End - 1) / size
	return int(last - first + 1)
}

// Part returns the part that Split yields after i others.
func (a Interval[T]) Part(size T, i int) Interval[T] {
	border := (a.Start/size + T(i)) * size
	end := border + min(size, a.End-border) // border+size might overflow
	return Interval[T]{max(border, a.Start), end}
}
