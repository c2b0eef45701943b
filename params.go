package rsmend

import (
	"maps"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/cyclic"
)

// Params describes a cyclic Reed-Solomon code, perhaps shortened, and how its
// codewords are laid out. Params{N: 255, K: 223} is a complete description.
type Params struct {
	// N is the number of symbols in a codeword, at most 2^m−1 for m-bit
	// symbols. K of them are data, at least 1 and less than N. The data comes
	// first, highest degree first.
	N, K int

	// Poly is the field's primitive polynomial, whose degree m, from 2 to 8, is
	// the number of bits in a symbol. 0 means 0x11d.
	Poly int

	// The generator's roots are α^(RootStep·(FirstRoot+i)), for i < N−K. Neither
	// may be negative. RootStep must share no factor with 2^m−1; 0 means 1.
	FirstRoot int
	RootStep  int

	// DualBasis says that symbols are stored in the dual basis of CCSDS, which
	// is defined for the polynomial 0x187.
	DualBasis bool

	// Interleave is the number of codewords in a frame, at most 65536; 0 means 1.
	// Byte b of a frame belongs to codeword b % Interleave, so a frame too is
	// its data followed by its parity.
	Interleave int
}

// Lookup returns the code of a standard, by one of the names in [Presets], in
// any letter case. Set Interleave afterwards where the standard lets it vary,
// and lower N and K by the same amount for CCSDS virtual fill.
func Lookup(name string) (Params, bool) {
	p, ok := cyclic.Presets[strings.ToLower(name)]
	if !ok || p.Layout != (cyclic.Layout{}) {
		return Params{}, false
	}
	return Params(p.Params), true
}

// Presets returns the names that [Lookup] knows, sorted: those that Params alone describes.
func Presets() []string {
	needsOption := func(name string) bool {
		_, ok := Lookup(name)
		return !ok
	}
	return slices.DeleteFunc(Standards(), needsOption)
}

// Standards returns the names that [NewPreset] knows, sorted. They include all of [Presets].
func Standards() []string { return slices.Sorted(maps.Keys(cyclic.Presets)) }
