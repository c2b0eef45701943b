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
	registerJSON(cmd, &asJSON)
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
		report.Presets = append(report.Presets, newPresetInfo(name, cyclic.Presets[name]))
	}
	return report, nil
}

func newPresetInfo(name string, p cyclic.Preset) presetInfo {
	return presetInfo{
		Name:           name,
		N:              p.Params.N,
		K:              p.Params.K,
		Poly:           p.Params.Poly,
		FirstRoot:      p.Params.FirstRoot,
		RootStep:       p.Params.RootStep,
		DualBasis:      p.Params.DualBasis,
		Interleave:     p.Params.Interleave,
		LowestFirst:    p.Layout.LowestFirst,
		ZerosAfterData: p.Layout.ZerosAfterData,
		Unsent:         p.Layout.Unsent,
		ByCodeword:     p.Layout.ByCodeword,
	}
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
		poly := fmt.Sprintf("%#x", p.Poly)
		line := fmt.Sprintf(row, p.Name, p.N, p.K, poly, p.FirstRoot, p.RootStep, p.Interleave, p.basisAndLayout())
		lines = append(lines, line)
	}
	return lines
}

// basisAndLayout names one flag of the layout, since no preset needs more.
func (p presetInfo) basisAndLayout() string {
	basis := "polynomial"
	if p.DualBasis {
		basis = "dual"
	}
	switch {
	case p.LowestFirst:
		return basis + ", --lowest-first"
	case p.ZerosAfterData:
		return basis + ", --zeros-after-data"
	case p.Unsent > 0:
		return basis + fmt.Sprint(", --unsent-parity ", p.Unsent)
	case p.ByCodeword:
		return basis + ", --by-codeword"
	}
	return basis
}
