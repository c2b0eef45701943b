//go:build race

package vec

import (
	"runtime"
	"unsafe"
)

// The race detector cannot see into assembly. These report what a kernel does
// to the caller's memory.

const raceEnabled = true

func raceRead(b []byte) {
	if len(b) > 0 {
		runtime.RaceReadRange(unsafe.Pointer(&b[0]), len(b))
	}
}

func raceWrite(b []byte) {
	if len(b) > 0 {
		runtime.RaceWriteRange(unsafe.Pointer(&b[0]), len(b))
	}
}
