// Package kernels chooses the vector instructions that the library runs on,
// and offers its basic operations on slices of field elements: products with a
// [Multiplier], and syndromes and Chien's search with [Checks].
//
// The best [Backend] for the processor is found at run time. The environment
// variable RSMEND_BACKEND names another, for every package of this module, and
// each package also has an option for it. The build tags purego and noasm leave out
// all assembly. Every backend gives the same bytes.
//
// Start with [Default] for a backend, and give it to [NewMultiplier] or [NewChecks].
package kernels

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"

	"github.com/rsmend/rsmend/asm"
)

// A Backend is one implementation of the kernels.
type Backend int

// The backends, with the names that RSMEND_BACKEND and [ParseBackend] accept.
const (
	Generic    = Backend(asm.None)       // "generic": pure Go, on any processor
	AVX2       = Backend(asm.AVX2)       // "avx2"
	AVX2GFNI   = Backend(asm.AVX2GFNI)   // "avx2-gfni"
	AVX512GFNI = Backend(asm.AVX512GFNI) // "avx512-gfni"
	NEON       = Backend(asm.NEON)       // "neon"
)

// names has every backend. Of those that one processor runs, the later is the better.
var names = [...]string{
	Generic:    "generic",
	AVX2:       "avx2",
	AVX2GFNI:   "avx2-gfni",
	AVX512GFNI: "avx512-gfni",
	NEON:       "neon",
}

// String returns the backend's name.
func (b Backend) String() string {
	if b < 0 || int(b) >= len(names) {
		return fmt.Sprintf("Backend(%d)", int(b))
	}
	return names[b]
}

// ParseBackend returns the backend with the given name, in any letter case. It
// need not be one that this processor can run.
func ParseBackend(name string) (Backend, error) {
	for b, known := range names {
		if strings.EqualFold(name, known) {
			return Backend(b), nil
		}
	}
	return Generic, fmt.Errorf("kernels: unknown backend %q; the names are %s", name, strings.Join(names[:], ", "))
}

// runs reports whether this build has b, and this processor has its instructions.
func (b Backend) runs() bool {
	switch b {
	case Generic:
		return true
	case AVX2:
		built := asm.Built && runtime.GOARCH == "amd64"
		return built && cpu.X86.HasAVX && cpu.X86.HasAVX2
	case AVX2GFNI:
		// Package cpu honours GODEBUG, but sees GFNI only beside AVX-512.
		return AVX2.runs() && cpuid.CPU.Has(cpuid.GFNI)
	case AVX512GFNI:
		avx512 := cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI
		return AVX2GFNI.runs() && avx512
	case NEON:
		return asm.Built && runtime.GOARCH == "arm64" // Go itself requires it
	}
	return false
}

// Check returns nil if this program can use b here, and otherwise says why not.
func (b Backend) Check() error {
	switch {
	case b.runs():
		return nil
	case !asm.Built:
		return fmt.Errorf("kernels: backend %v is not available: this build has no assembly", b)
	}
	return fmt.Errorf("kernels: backend %v is not available on this processor, which runs %v", b, Available())
}

// Available returns the backends that this program can use here, best first.
// The last is always [Generic].
func Available() []Backend {
	var available []Backend
	for b := Backend(len(names) - 1); b >= Generic; b-- {
		if b.runs() {
			available = append(available, b)
		}
	}
	return available
}

// Default returns the backend that RSMEND_BACKEND names or, if that is empty,
// the best available. A name that is unknown or unavailable is an error.
func Default() (Backend, error) {
	name := strings.TrimSpace(os.Getenv("RSMEND_BACKEND"))
	if name == "" {
		return Available()[0], nil
	}
	b, err := ParseBackend(name)
	if err == nil {
		err = b.Check()
	}
	if err != nil {
		return Generic, fmt.Errorf("%w (set by RSMEND_BACKEND)", err)
	}
	return b, nil
}
