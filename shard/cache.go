package shard

import "sync"

// cacheBytes bounds each of a Codec's two caches.
const cacheBytes = 8 << 20

// A cache keeps values up to a total weight, and evicts at random.
type cache[K comparable, V interface{ weight() int }] struct {
	mu     sync.RWMutex
	values map[K]V
	weight int
}

func (c *cache[K, V]) get(key K, build func(K) V) V {
	c.mu.RLock()
	value, ok := c.values[key]
	c.mu.RUnlock()
	if ok {
		return value
	}
	value = build(key)

	c.mu.Lock()
	defer c.mu.Unlock()
	if raced, ok := c.values[key]; ok {
		return raced
	}
	if c.values == nil {
		c.values = map[K]V{}
	}
	c.weight += value.weight()
	for old, evicted := range c.values {
		if c.weight <= cacheBytes {
			break
		}
		c.weight -= evicted.weight()
		delete(c.values, old)
	}
	c.values[key] = value
	return value
}
