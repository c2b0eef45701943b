package main

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/words"
)

type noiseFlags struct {
	filterFlags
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

// A seed is a flag of 32 bits.
type seed uint32

func (s *seed) Type() string   { return "int" }
func (s *seed) String() string { return fmt.Sprint(uint32(*s)) }

func (s *seed) Set(text string) error {
	n, err := parseInteger(text, 64)
	if *s = seed(n); err == nil && n != int64(*s) {
		return errors.New("want a number from 0 to 4294967295")
	}
	return err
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
	cmd.Flags().Var(&flags.rate, "rate", "change each byte with this probability, such as 0.01 or 1%")
	cmd.Flags().Var(&flags.burst, "burst", "change runs of this many bytes")
	cmd.Flags().Var(&flags.every, "every", "put one run at a random place in each interval of this size")
	cmd.Flags().Var(&flags.at, "at", "put just one run, at this offset")
	intFlag(cmd.Flags(), &flags.errors, "errors", "", 0, "with --raw, change this many symbols in every codeword")
	cmd.Flags().Var((*seed)(&flags.seed), "seed", "make the same damage as another run with this seed (default random)")
	flags.register(cmd, true)
	return cmd
}

func runNoise(cmd *cobra.Command, args []string, flags *noiseFlags) error {
	code, err := flags.rawCode(cmd)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("seed") {
		flags.seed = rand.Uint32()
	}
	damagers, err := flags.damagers(cmd, code)
	if err != nil {
		return usageError(cmd, err)
	}
	f, err := flags.open(cmd, args, nil)
	if err != nil {
		return err
	}
	defer f.close()

	unit := 1
	if code != nil {
		unit = code.FrameSize()
	}
	report := noiseReport{Seed: flags.seed}
	var original []byte
	err = f.eachFrames(f, unit, func(chunk []byte, _ int64) error {
		original = append(original[:0], chunk...)
		for _, d := range damagers {
			d.apply(chunk)
		}
		subtle.XORBytes(original, original, chunk)
		report.Changed += int64(len(chunk) - bytes.Count(original, []byte{0}))
		_, err := f.Write(chunk)
		return err
	})
	if err != nil {
		return err
	}
	if err := f.commit(); err != nil {
		return err
	}
	report.totals = f.totals
	if !f.quiet {
		if err := f.tell("copied %s, changing %s (--seed %d)", words.Counted(f.InputBytes, "byte"), words.Comma(report.Changed), flags.seed); err != nil {
			return err
		}
	}
	return f.report(report)
}

func (f *noiseFlags) damagers(cmd *cobra.Command, code *rsmend.Code) ([]damager, error) {
	given := cmd.Flags().Changed
	switch {
	case !given("rate") && !given("burst") && !given("errors"):
		return nil, errors.New("choose the damage with --rate, --burst or --errors")
	case (given("at") || given("every")) && !given("burst"):
		return nil, errors.New("--at and --every need --burst")
	case given("at") && given("every"):
		return nil, errors.New("use --at or --every, not both")
	case !given("at") && (f.burst > f.every || f.every == 0):
		return nil, fmt.Errorf("a burst of %s does not fit --every %d", words.Counted(int64(f.burst), "byte"), f.every)
	case given("errors") && code == nil:
		return nil, errors.New("--errors needs --raw")
	case given("errors") && (f.errors < 0 || f.errors > sent(code).N):
		return nil, fmt.Errorf("--errors %d is not from 0 to %d", f.errors, sent(code).N)
	}

	// With a generator each, the damage does not depend on how reads divide the input.
	source := func(n uint64) chance { return newChance(uint64(f.seed), n, code) }
	var damagers []damager
	if f.errors > 0 {
		damagers = append(damagers, newWordNoise(sent(code), f.errors, source(1)))
	}
	if f.rate > 0 {
		damagers = append(damagers, newScatterNoise(float64(f.rate), source(2)))
	}
	if f.burst > 0 && given("at") {
		damagers = append(damagers, burstAt(int64(f.at), int64(f.burst), source(3)))
	} else if f.burst > 0 {
		damagers = append(damagers, burstsEvery(int64(f.every), int64(f.burst), source(3)))
	}
	return damagers, nil
}

// sent returns a code's parameters, with N counting only the symbols that are sent.
func sent(code *rsmend.Code) rsmend.Params {
	p := code.Params()
	p.N = code.FrameSize() / p.Interleave
	return p
}
