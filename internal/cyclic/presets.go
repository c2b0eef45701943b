package cyclic

import "fmt"

// A Preset is the code of a standard.
type Preset struct {
	Params Params
	Layout Layout
}

// Presets are by name, in lower case, and have their defaults filled in. Nobody changes them.
var Presets = newPresets()

func newPresets() map[string]Preset {
	all := map[string]Preset{
		"ccsds":              {Params: ccsds(Params{N: 255, K: 223, FirstRoot: 112, DualBasis: true})},
		"ccsds-239":          {Params: ccsds(Params{N: 255, K: 239, FirstRoot: 120, DualBasis: true})},
		"ccsds-conventional": {Params: ccsds(Params{N: 255, K: 223, FirstRoot: 112})},
		"ao40":               {Params: ccsds(Params{N: 160, K: 128, FirstRoot: 112, Interleave: 2})},
		"aos-header":         {Params: Params{N: 10, K: 6, Poly: 0x13, FirstRoot: 6}},

		"dvb":  {Params: Params{N: 204, K: 188}},
		"atsc": {Params: Params{N: 207, K: 187}},
		"g709": {Params: Params{N: 255, K: 239, Interleave: 16}},
		"dab+": {Params: Params{N: 120, K: 110}},
		"dmr":  {Params: Params{N: 12, K: 9, FirstRoot: 1}},

		"uat-short":          {Params: uat(Params{N: 30, K: 18})},
		"uat-long":           {Params: uat(Params{N: 48, K: 34})},
		"uat-uplink":         {Params: uat(Params{N: 92, K: 72, Interleave: 6})},
		"uat-uplink-payload": {Params: uat(Params{N: 92, K: 72, Interleave: 6}), Layout: Layout{ByCodeword: true}},

		"p25-24-12": {Params: p25(Params{N: 24, K: 12})},
		"p25-24-16": {Params: p25(Params{N: 24, K: 16})},
		"p25-36-20": {Params: p25(Params{N: 36, K: 20})},
		"p25-facch": {Params: p25(Params{N: 54, K: 26}), Layout: Layout{Unsent: 9}},
		"p25-sacch": {Params: p25(Params{N: 58, K: 30}), Layout: Layout{Unsent: 6}},

		"rs41":      {Params: Params{N: 156, K: 132}, Layout: Layout{LowestFirst: true}},
		"rs41-long": {Params: Params{N: 255, K: 231}, Layout: Layout{LowestFirst: true}},
		"jt65":      {Params: Params{N: 63, K: 12, Poly: 0x43, FirstRoot: 3}, Layout: Layout{LowestFirst: true}},
	}
	addFX25(all)
	for name, p := range all {
		p.Params = p.Params.WithDefaults()
		all[name] = p
	}
	return all
}

// ccsds, uat and p25 add what all the codes of a standard have in common.

func ccsds(p Params) Params {
	p.Poly = ccsdsPoly
	p.RootStep = 11
	return p
}

func uat(p Params) Params {
	p.Poly = ccsdsPoly
	p.FirstRoot = 120
	return p
}

func p25(p Params) Params {
	p.Poly = 0x43
	p.FirstRoot = 1
	return p
}

// addFX25 adds the codes of FX.25, each as fx25-N-K.
func addFX25(all map[string]Preset) {
	dataByParity := map[int][]int{
		16: {32, 64, 128, 239},
		32: {32, 64, 128, 223},
		64: {64, 128, 191},
	}
	for parity, sizes := range dataByParity {
		for _, k := range sizes {
			n := k + parity
			all[fmt.Sprintf("fx25-%d-%d", n, k)] = Preset{
				Params: Params{N: n, K: k, FirstRoot: 1},
				Layout: Layout{ZerosAfterData: n < 255},
			}
		}
	}
}
