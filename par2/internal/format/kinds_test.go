package format

import (
	"bytes"
	"fmt"
	"testing"
)

// This finds a new row of fileKinds or setKinds by itself.
func TestEveryKindIsWellFormed(t *testing.T) {
	kinds := []Kind{MainKind, RecoveryKind} // these have no row, and no row may take them
	for _, row := range fileKinds {
		kinds = append(kinds, row.kind)
		readShortBodies(t, row.kind, func(body []byte) {
			s := newSet()
			_ = row.read(s, s.Files[0], body) // it is free to reject the body
		})
	}
	for _, row := range setKinds {
		kinds = append(kinds, row.kind)
		readShortBodies(t, row.kind, func(body []byte) { row.read(newSet(), body) })
	}

	listed := map[Kind]bool{}
	for _, kind := range kinds {
		if got, want := len(kind), HeaderSize-kindAt; got != want {
			t.Errorf("the kind %q has %d bytes, want %d", kind, got, want)
		}
		if listed[kind] {
			t.Errorf("the kind %q is listed again, want it once", kind)
		}
		listed[kind] = true
	}
}

// readShortBodies gives read bodies of zeros and of 0xff, and reports the first that makes it panic.
func readShortBodies(t *testing.T, kind Kind, read func(body []byte)) {
	const longest = 128 // well past the fixed fields of any packet in the specification

	var reading string
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("reading %s panicked with %q, want no panic", reading, cause)
		}
	}()
	for length := range longest + 1 {
		for _, fill := range []byte{0, 0xff} {
			reading = fmt.Sprintf("%d bytes of %#02x as %q", length, fill, kind)
			body := bytes.Repeat([]byte{fill}, length)
			read(body[:length:length]) // spare capacity would hide slicing past the end
		}
	}
}
