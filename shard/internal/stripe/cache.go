package stripe

import "sync"

// A cache keeps values that are costly to build, up to cacheBytes of them. It evicts at random,
// so that a hit changes nothing and needs only a read lock. The zero value is empty.
type cache[K comparable, V interface{ footprint() int }] struct {
	mu     sync.RWMutex
	values map[K]V
	bytes  int // the sum of their footprints
}

// get returns the value for a key, and builds it if need be.
func (c *cache[K, V]) get(key K, build func(K) V) V {
	c.mu.RLock()
	value, ok := c.values[key]
	c.mu.RUnlock()
	if ok {
		return value
	}
	return c.insert(key, build(key))
}

// insert returns the value, or the one that another goroutine has inserted meanwhile.
func (c *cache[K, V]) insert(key K, value V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	if earlier, ok := c.values[key]; ok {
		return earlier
	}
	if c.values == nil {
		c.values = map[K]V{}
	}
	c.bytes += value.footprint()
	for oldKey, old := range c.values { // in Go's random order
		if c.bytes <= cacheBytes {
			break
		}
		c.bytes -= old.footprint()
		delete(c.values, oldKey)
	}
	c.values[key] = value
	return value
}
