package stripe

import "sync"

// A pool recycles values of one type. A Task is passed as an interface and so lives on the
// heap; each kind has a pool, so that a warm call allocates nothing.
type pool[T any] struct{ free sync.Pool }

// get returns a zero value.
func (p *pool[T]) get() *T {
	if value, ok := p.free.Get().(*T); ok {
		return value
	}
	return new(T)
}

// put clears a value, so that the pool does not keep the caller's stripe alive.
func (p *pool[T]) put(value *T) {
	var zero T
	*value = zero
	p.free.Put(value)
}
