package main

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cyclic"
	"github.com/rsmend/rsmend/internal/processor"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/kernels"
)

type infoReport struct {
	Version   string       `json:"version"`
	Processor string       `json:"processor"`
	Cores     int          `json:"cores"`
	Backend   string       `json:"backend"`
	Available []string     `json:"available"`
	Presets   []presetInfo `json:"presets"`
}

type presetInfo struct {
	Name       string `json:"name"`
	N          int    `json:"n"`
	K          int    `json:"k"`
	Poly       int    `json:"poly"`
	FirstRoot  int    `json:"first_root"`
	RootStep   int    `json:"root_step"`
	DualBasis  bool   `json:"dual_basis"`
	Interleave int    `json:"interleave"`

	LowestFirst    bool `json:"lowest_first,omitempty"`
	ZerosAfterData bool `json:"zeros_after_data,omitempty"`
	Unsent         int  `json:"unsent_parity,omitempty"`
	ByCodeword     bool `json:"by_codeword,omitempty"`
}

func newInfoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info",
		Short: "Show the processor, the backends and the presets",
		Example: `  rsmend info
  RSMEND_BACKEND=generic rsmend info --json`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			report, err := gatherInfo()
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), report)
			}
			return printLines(cmd.OutOrStdout(), report.lines()...)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "report in JSON")
	return cmd
}

func gatherInfo() (infoReport, error) {
	backend, err := kernels.Default()
	if err != nil {
		return infoReport{}, err
	}
	report := infoReport{
		Version:   version(),
		Processor: processor.Name(),
		Cores:     runtime.GOMAXPROCS(0),
		Backend:   backend.String(),
	}
	for _, b := range kernels.Available() {
		report.Available = append(report.Available, b.String())
	}
	for _, name := range rsmend.Standards() {
		p, l := cyclic.Presets[name].Params, cyclic.Presets[name].Layout
		report.Presets = append(report.Presets, presetInfo{
			Name: name, N: p.N, K: p.K, Poly: p.Poly, FirstRoot: p.FirstRoot,
			RootStep: p.RootStep, DualBasis: p.DualBasis, Interleave: p.Interleave,
			LowestFirst: l.LowestFirst, ZerosAfterData: l.ZerosAfterData, Unsent: l.Unsent, ByCodeword: l.ByCodeword,
		})
	}
	return report, nil
}

func (r infoReport) lines() []string {
	const row = "%-19s%4v%5v%7v%12v%11v%12v  %s"
	lines := []string{
		"version    " + r.Version,
		"processor  " + r.Processor + ", " + words.Counted(r.Cores, "core"),
		"backend    " + r.Backend,
		"available  " + strings.Join(r.Available, ", "),
		"",
		fmt.Sprintf(row, "preset", "n", "k", "poly", "first root", "root step", "interleave", "basis, layout"),
	}
	for _, p := range r.Presets {
		basis := "polynomial"
		if p.DualBasis {
			basis = "dual"
		}
		switch {
		case p.LowestFirst:
			basis += ", --lowest-first"
		case p.ZerosAfterData:
			basis += ", --zeros-after-data"
		case p.Unsent > 0:
			basis += fmt.Sprint(", --unsent-parity ", p.Unsent)
		case p.ByCodeword:
			basis += ", --by-codeword"
		}
		lines = append(lines, fmt.Sprintf(row, p.Name, p.N, p.K, fmt.Sprintf("%#x", p.Poly), p.FirstRoot, p.RootStep, p.Interleave, basis))
	}
	return lines
}
