package stored

import "bytes"

// Uniform reports whether b is one byte over and over. An empty b is not.
func Uniform(b []byte) bool { return len(b) > 0 && bytes.Equal(b[1:], b[:len(b)-1]) }

// Blank reports whether b is all 0x00 or all 0xff, as storage is that was wiped or never written.
// An empty b is not.
func Blank(b []byte) bool { return Uniform(b) && (b[0] == 0 || b[0] == 0xff) }
