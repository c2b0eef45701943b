//go:build !race

package rstest

// Race reports whether the race detector is on.
const Race = false
