package cyclic

import "fmt"

// A Preset is the code of a standard.
type Preset struct {
	Params Params
	Layout Layout
}

// Presets are by name, in lower case. Nobody changes them.
var Presets = func() map[string]Preset {
	ccsds := func(n, k, firstRoot int, dual bool, depth int) Preset {
		return Preset{Params: Params{N: n, K: k, Poly: ccsdsPoly, FirstRoot: firstRoot, RootStep: 11, DualBasis: dual, Interleave: depth}}
	}
	p25 := func(n, k, unsent int) Preset {
		return Preset{Params{N: n, K: k, Poly: 0x43, FirstRoot: 1}, Layout{Unsent: unsent}}
	}
	all := map[string]Preset{
		"ccsds":              ccsds(255, 223, 112, true, 1),
		"ccsds-239":          ccsds(255, 239, 120, true, 1),
		"ccsds-conventional": ccsds(255, 223, 112, false, 1),
		"ao40":               ccsds(160, 128, 112, false, 2),
		"aos-header":         {Params: Params{N: 10, K: 6, Poly: 0x13, FirstRoot: 6}},
		"dvb":                {Params: Params{N: 204, K: 188}},
		"atsc":               {Params: Params{N: 207, K: 187}},
		"g709":               {Params: Params{N: 255, K: 239, Interleave: 16}},
		"dab+":               {Params: Params{N: 120, K: 110}},
		"dmr":                {Params: Params{N: 12, K: 9, FirstRoot: 1}},
		"uat-short":          {Params: Params{N: 30, K: 18, Poly: ccsdsPoly, FirstRoot: 120}},
		"uat-long":           {Params: Params{N: 48, K: 34, Poly: ccsdsPoly, FirstRoot: 120}},
		"uat-uplink":         {Params: Params{N: 92, K: 72, Poly: ccsdsPoly, FirstRoot: 120, Interleave: 6}},
		"uat-uplink-payload": {Params{N: 92, K: 72, Poly: ccsdsPoly, FirstRoot: 120, Interleave: 6}, Layout{ByCodeword: true}},
		"p25-24-12":          p25(24, 12, 0),
		"p25-24-16":          p25(24, 16, 0),
		"p25-36-20":          p25(36, 20, 0),
		"p25-facch":          p25(54, 26, 9),
		"p25-sacch":          p25(58, 30, 6),
		"rs41":               {Params{N: 156, K: 132}, Layout{LowestFirst: true}},
		"rs41-long":          {Params{N: 255, K: 231}, Layout{LowestFirst: true}},
		"jt65":               {Params{N: 63, K: 12, Poly: 0x43, FirstRoot: 3}, Layout{LowestFirst: true}},
	}
	for parity, sizes := range map[int][]int{16: {32, 64, 128, 239}, 32: {32, 64, 128, 223}, 64: {64, 128, 191}} {
		for _, k := range sizes {
			all[fmt.Sprintf("fx25-%d-%d", k+parity, k)] = Preset{Params{N: k + parity, K: k, FirstRoot: 1}, Layout{ZerosAfterData: k+parity < 255}}
		}
	}
	for name, p := range all {
		all[name] = Preset{p.Params.WithDefaults(), p.Layout}
	}
	return all
}()
