package interval

// A List is intervals in ascending order, with a gap between each and the next.
type List[T Offset] []Interval[T]

// Append adds an interval that starts no earlier than the last. If the two touch or
// overlap, they become one.
func (l List[T]) Append(next Interval[T]) List[T] { return l.AppendNear(next, 0) }

// AppendNear is like Append, but also closes a gap of at most maxGap offsets.
func (l List[T]) AppendNear(next Interval[T], maxGap T) List[T] {
	if len(l) == 0 {
		return append(l, next)
	}
	last := &l[len(l)-1]
	if next.Start-last.End > maxGap {
		return append(l, next)
	}
	last.End = max(last.End, next.End)
	return l
}
