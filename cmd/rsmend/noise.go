package main

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/noise"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/words"
)

type noiseFlags struct {
	format           formatFlags
	output           outputFlags
	reporting        reportFlags
	rate             fraction
	burst, at, every byteCount
	errors           int
	seed             uint32
}

type noiseReport struct {
	totals
	Changed int64  `json:"changed_bytes"`
	Seed    uint32 `json:"seed"`
}

func newNoiseCommand() *cobra.Command {
	flags := noiseFlags{every: 1 << 20}
	cmd := &cobra.Command{
		Use:   "noise [IN]",
		Short: "Copy a file or a pipe with damage, for experiments",
		Long: `Noise copies IN, or standard input, changing some of its bytes to random values.
It never changes IN itself. The kinds of damage can be combined.`,
		Example: `  rsmend noise --rate 1% backup.rsm -o noisy.rsm
  rsmend noise --burst 64KiB --every 1MiB backup.rsm | rsmend verify
  rsmend noise --burst 64KiB --at 0 backup.rsm | rsmend verify
  rsmend noise --raw --code dvb --errors 8 video.204 -o noisy.204`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runNoise(cmd, args, &flags) },
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(&flags.rate, "rate", "change each byte with this probability, such as 0.01 or 1%")
	cmd.Flags().Var(&flags.burst, "burst", "change runs of this many bytes")
	cmd.Flags().Var(&flags.every, "every", "put one run at a random place in each interval of this size")
	cmd.Flags().Var(&flags.at, "at", "put just one run, at this offset")
	intFlag(cmd.Flags(), &flags.errors, "errors", "", 0, "with --raw, change this many symbols in every codeword")
	cmd.Flags().Var((*seed)(&flags.seed), "seed", "make the same damage as another run with this seed (default random)")
	flags.output.register(cmd)
	flags.reporting.register(cmd)
	flags.format.registerRaw(cmd)
	return cmd
}

func runNoise(cmd *cobra.Command, args []string, flags *noiseFlags) error {
	code, err := flags.format.buildCode(cmd)
	if err != nil {
		return err
	}
	frame, bits := shapeOf(code)
	if err := flags.check(cmd, frame); err != nil {
		return usageError(cmd, err)
	}
	if !cmd.Flags().Changed("seed") {
		flags.seed = rand.Uint32()
	}
	source := noise.Source{Seed: uint64(flags.seed), SymbolBits: bits}
	channel := noise.Channel{Damagers: flags.damagers(cmd, source, frame)}

	f, err := openFilter(cmd, args, flags.reporting, flags.output, nil)
	if err != nil {
		return err
	}
	defer f.close()
	err = f.eachBatch(f.reader, frame.WordSize*frame.Depth, func(batch []byte, _ int64) error {
		channel.Apply(batch)
		_, err := f.writer.Write(batch)
		return err
	})
	if err != nil {
		return err
	}
	if err := f.commit(); err != nil {
		return err
	}
	return reportNoise(f.reporter, noiseReport{totals: f.totals(), Changed: channel.Changed, Seed: flags.seed})
}

// shapeOf returns a code's frames, and the bits of its symbols. With no code, a frame is one byte.
func shapeOf(code *rsmend.Code) (frame noise.Frame, bits int) {
	if code == nil {
		return noise.Frame{WordSize: 1, Depth: 1}, 8
	}
	depth := code.Params().Interleave
	return noise.Frame{WordSize: code.FrameSize() / depth, Depth: depth}, symbolBits(code)
}

func (f *noiseFlags) check(cmd *cobra.Command, frame noise.Frame) error {
	given := cmd.Flags().Changed
	burstFits := f.every > 0 && f.burst <= f.every
	switch {
	case !given("rate") && !given("burst") && !given("errors"):
		return errors.New("choose the damage with --rate, --burst or --errors")
	case (given("at") || given("every")) && !given("burst"):
		return errors.New("--at and --every need --burst")
	case given("at") && given("every"):
		return errors.New("use --at or --every, not both")
	case !given("at") && !burstFits:
		return fmt.Errorf("a burst of %s does not fit --every %d", words.Counted(int64(f.burst), "byte"), f.every)
	case given("errors") && !f.format.raw:
		return errors.New("--errors needs --raw")
	}
	return checkErrorsFlag(f.errors, frame.WordSize)
}

func checkErrorsFlag(errors, wordSize int) error {
	if errors < 0 || errors > wordSize {
		return fmt.Errorf("--errors %d is not from 0 to %d", errors, wordSize)
	}
	return nil
}

func (f *noiseFlags) damagers(cmd *cobra.Command, source noise.Source, frame noise.Frame) (all []noise.Damager) {
	if f.errors > 0 {
		all = append(all, source.InEveryWord(frame, f.errors))
	}
	if f.rate > 0 {
		all = append(all, source.Scattered(float64(f.rate)))
	}
	if f.burst == 0 {
		return all
	}
	if cmd.Flags().Changed("at") {
		return append(all, source.Burst(interval.At(int64(f.at), int64(f.burst))))
	}
	return append(all, source.BurstsEvery(int64(f.every), int64(f.burst)))
}

func reportNoise(r *reporter, report noiseReport) error {
	if !r.flags.quiet {
		message := fmt.Sprintf("copied %s, changing %s (--seed %d)",
			words.Counted(report.InputBytes, "byte"), words.Comma(report.Changed), report.Seed)
		if err := r.tell(message); err != nil {
			return err
		}
	}
	return r.reportJSON(report)
}
