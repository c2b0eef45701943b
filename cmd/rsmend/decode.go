package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/stream"
)

type decodeFlags struct {
	filterFlags
	salvage     bool
	maxErrors   int
	concurrency int
}

func newDecodeCommand() *cobra.Command {
	var flags decodeFlags
	cmd := &cobra.Command{
		Use:   "decode [IN]",
		Short: "Repair a file or a pipe and remove its parity",
		Long: `Decode repairs the protected stream in IN, or standard input, and writes its
data. Streams joined with cat decode to their data joined.

At damage beyond repair it stops, names the byte range, and exits with status 1.
With --salvage it carries on and lists what is lost; the status is still 1, but
the output is kept. Lost data of a stream becomes zeros, and a raw codeword that
is beyond repair passes through as it came.`,
		Example: `  rsmend decode < backup.rsm | tar x
  rsmend decode --salvage ruined.rsm -o rest.tar
  rsmend decode --raw --code ccsds --interleave 4 frames -o data`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runDecode(cmd, args, &flags) },
	}
	cmd.Flags().BoolVar(&flags.salvage, "salvage", false, "carry on past damage beyond repair")
	flags.register(cmd, true)
	return cmd
}

func newVerifyCommand() *cobra.Command {
	flags := decodeFlags{salvage: true}
	cmd := &cobra.Command{
		Use:   "verify [IN]",
		Short: "Check a file or a pipe for damage, writing nothing",
		Long: `Verify decodes all of IN, or standard input, and reports what it found.

The exit status is 0 if there is no damage, 3 if decode would repair all of it,
and 1 if some is beyond repair.`,
		Example: `  rsmend verify backup.rsm
  rsmend verify --json --raw --code dvb video.204`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runDecode(cmd, args, &flags) },
	}
	flags.register(cmd, false)
	return cmd
}

func (f *decodeFlags) register(cmd *cobra.Command, writes bool) {
	registerConcurrency(cmd, &f.concurrency)
	f.filterFlags.register(cmd, writes)
	intFlag(cmd.Flags(), &f.maxErrors, "max-errors", "", 0, "correct no more errors than this in a codeword, to detect more")
}

func runDecode(cmd *cobra.Command, args []string, flags *decodeFlags) error {
	opts := []rsmend.Option{rsmend.WithConcurrency(flags.concurrency)}
	if cmd.Flags().Changed("max-errors") {
		if !flags.raw {
			return refuseFlags(cmd, "needs --raw", "max-errors")
		}
		opts = append(opts, rsmend.WithMaxErrors(flags.maxErrors))
	}
	code, err := flags.rawCode(cmd, opts...)
	if err != nil {
		return err
	}
	f, err := flags.open(cmd, args)
	if err != nil {
		return err
	}
	defer f.close()

	d := decoding{filter: f, salvage: flags.salvage, verifying: !flags.writes}
	d.result.Losses = []loss{}
	if code != nil {
		err = d.decodeRaw(code)
	} else {
		err = d.decodeStream(flags.concurrency)
	}
	if err != nil && !errors.Is(err, errStopped) {
		return err
	}
	return d.conclude(err == nil)
}

// errStopped ends a decoding at damage that has been reported.
var errStopped = errors.New("stopped at damage beyond repair")

// A decoding is a run of decode or verify.
type decoding struct {
	*filter
	salvage   bool
	verifying bool
	result    decodeReport
}

func (d *decoding) decodeStream(concurrency int) error {
	opts := []stream.Option{stream.WithConcurrency(concurrency)}
	var reportErr error
	var first *stream.DamageError
	if d.salvage {
		opts = append(opts, stream.WithSalvage(func(e *stream.DamageError) {
			if first == nil {
				first = e
			}
			if reportErr == nil {
				reportErr = d.lose(e)
			}
		}))
	}
	r, err := stream.NewReader(d.filter, opts...)
	if err != nil {
		return err
	}
	_, err = r.WriteTo(d.filter)
	stats := r.Stats()
	d.result.Unit = "block"
	d.result.Units, d.result.Repaired = stats.Blocks, stats.Repaired
	d.result.Failed, d.result.Changed = stats.Failed, stats.Changed

	damage, damaged := errors.AsType[*stream.DamageError](err)
	switch {
	case reportErr != nil:
		return reportErr
	case damaged && damage == first:
		return nil // the summary at the end of a salvage
	case damaged:
		return errors.Join(errStopped, d.lose(damage))
	case errors.Is(err, stream.ErrFormat), errors.Is(err, stream.ErrVersion):
		return fmt.Errorf("%s: %s", d.in.name, withoutPackage(err))
	}
	return err
}

func withoutPackage(err error) string { return strings.TrimPrefix(err.Error(), "stream: ") }

func (d *decoding) decodeRaw(code *rsmend.Code) error {
	d.result.Unit = "codeword"
	frameSize, dataSize := code.FrameSize(), code.DataSize()
	interleave := code.Params().Interleave
	var data []byte
	var counts []int
	err := d.eachFrames(frameSize, func(frames []byte, offset int64) error {
		counts = append(counts[:0], make([]int, len(frames)/frameSize*interleave)...)
		_, err := code.DecodeBatch(frames, nil, counts)
		if err != nil && !errors.Is(err, rsmend.ErrUncorrectable) {
			return d.inChunk(offset, err)
		}
		var stop error
		for i := 0; i < len(frames)/frameSize && stop == nil; i++ {
			if d.result.countWords(counts[i*interleave:][:interleave]) {
				continue
			}
			frame := offset/int64(frameSize) + int64(i)
			stop = d.lose(&stream.DamageError{
				Cause:  stream.Corrupt,
				Offset: frame * int64(dataSize), Length: int64(dataSize),
				InputOffset: frame * int64(frameSize), InputLength: int64(frameSize),
			})
			if stop == nil && !d.salvage {
				frames, stop = frames[:i*frameSize], errStopped
			}
		}
		if data, err = code.AppendData(data[:0], frames); err != nil {
			return err
		}
		if _, err := d.Write(data); err != nil {
			return err
		}
		return stop
	})
	if errors.Is(err, errPartialFrame) && d.salvage && !d.verifying {
		leftover := d.InputBytes % int64(frameSize)
		return d.lose(&stream.DamageError{
			Cause: stream.Truncated, Offset: d.OutputBytes,
			InputOffset: d.InputBytes - leftover, InputLength: leftover,
		})
	}
	return err
}

// lose reports damage beyond repair.
func (d *decoding) lose(e *stream.DamageError) error {
	d.result.addLoss(e)
	return d.tell("%s", withoutPackage(e))
}

// conclude keeps the output if the decoding reached the end, and gives the verdict.
func (d *decoding) conclude(finished bool) error {
	if finished {
		if err := d.commit(); err != nil {
			return err
		}
	}
	r := &d.result
	r.totals = d.totals
	corrections := fmt.Sprintf("%s in %s of %s", words.Counted(r.Changed, "wrong byte"), words.Comma(r.Repaired), words.Counted(r.Units, r.Unit))
	var summary string
	switch {
	case !finished && d.salvage:
		r.Status, summary = uncorrectable, "stopped, because a gap of more than 1 TiB is not filled"
	case !finished:
		r.Status, summary = uncorrectable, "stopped; --salvage would recover what is left"
	case r.lossCount > 0:
		r.Status = uncorrectable
		summary = "beyond repair in " + words.Counted(r.lossCount, "place")
		if r.LostBytes > 0 {
			summary += fmt.Sprintf(", with at least %s of data lost", words.Counted(r.LostBytes, "byte"))
		}
	case r.Repaired > 0 && d.verifying:
		r.Status, summary = repairable, "repairable: "+corrections
	case r.Repaired > 0:
		r.Status, summary = repaired, "repaired "+corrections
	default:
		r.Status, summary = clean, fmt.Sprintf("clean: %s of data in %s", words.Counted(r.OutputBytes, "byte"), words.Counted(r.Units, r.Unit))
	}
	leftWrong := r.Status.exit() != nil
	if leftWrong || !d.quiet && (d.verifying || r.Status != clean) {
		if err := d.tell("%s", summary); err != nil {
			return err
		}
	}
	if err := d.report(r); err != nil {
		return err
	}
	return r.Status.exit()
}
