package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/flush"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/stream"
)

type encodeFlags struct {
	format      formatFlags
	output      outputFlags
	reporting   reportFlags
	parity      int
	flush       duration
	concurrency int
}

func newEncodeCommand() *cobra.Command {
	var flags encodeFlags
	cmd := &cobra.Command{
		Use:   "encode [IN]",
		Short: "Add parity to a file or a pipe",
		Long: `Encode turns IN, or standard input, into a protected stream. At a terminal, FILE
is encoded to FILE.rsm.

By default the stream is 15% larger than its data. From 1 MiB of data up, it
survives a burst of 64 KiB in every MiB, or 1% of its bytes changed at random.
--parity 16 costs 7%, 64 costs 34%, and 128 costs 102%.

It holds back a few MiB until the input ends. For a live pipe use --flush; each
flush ends a block, and short blocks cost more and survive less.

With --raw it writes bare codewords instead, with no header and no padding, so
the input must fill a whole number of frames. --cadu also randomises each, and
puts the CCSDS marker before it.`,
		Example: `  tar c dir | rsmend encode > backup.rsm
  rsmend encode --parity 64 photo.jpg -o photo.jpg.rsm
  tail -f app.log | rsmend encode --flush 100ms > app.log.rsm
  rsmend encode --raw --code dvb video.ts -o video.204
  rsmend encode --raw -n 255 -k 223 --poly 0x187 --first-root 1 data -o frames`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runEncode(cmd, args, &flags) },
	}
	cmd.Flags().SortFlags = false
	intFlag(cmd.Flags(), &flags.parity, "parity", "", stream.DefaultParity,
		"parity bytes in every 255 of a stream, from 2 to 128")
	cmd.Flags().Var(&flags.flush, "flush", "write what has come once the input has been idle this long, such as 100ms")
	registerConcurrency(cmd, &flags.concurrency)
	flags.output.register(cmd)
	flags.reporting.register(cmd)
	flags.format.registerRaw(cmd)
	flags.format.registerCADU(cmd)
	return cmd
}

// check refuses the flags that do not go with the format.
func (f *encodeFlags) check(cmd *cobra.Command) error {
	if err := f.format.checkCADU(cmd); err != nil {
		return err
	}
	if f.format.isStream() {
		return nil
	}
	if err := refuseFlags(cmd, "is for streams; with --raw the code sets the parity", "parity"); err != nil {
		return err
	}
	return refuseFlags(cmd, "is for streams; with --raw every frame is written at once", "flush")
}

func runEncode(cmd *cobra.Command, args []string, flags *encodeFlags) error {
	if err := flags.check(cmd); err != nil {
		return err
	}
	code, err := flags.format.buildCode(cmd, rsmend.WithConcurrency(flags.concurrency))
	if err != nil {
		return err
	}
	link, err := flags.format.buildLink(code)
	if err != nil {
		return err
	}
	var namer outputNamer
	if flags.format.isStream() {
		namer = func(inputName string) string { return inputName + streamSuffix }
	}
	f, err := openFilter(cmd, args, flags.reporting, flags.output, namer)
	if err != nil {
		return err
	}
	defer f.close()

	if flags.format.isStream() {
		err = encodeStream(f, flags)
	} else {
		encoder := frameEncoder{filter: f, code: code, link: link}
		err = f.eachBatch(f.reader, code.DataSize(), encoder.encodeBatch)
	}
	if err != nil {
		return err
	}
	if err := f.commit(); err != nil {
		return err
	}
	return f.reporter.reportJSON(f.totals())
}

func encodeStream(f *filter, flags *encodeFlags) error {
	w, err := stream.NewWriter(f.writer, stream.WithParity(flags.parity), stream.WithConcurrency(flags.concurrency))
	if err != nil {
		return err
	}
	if flags.flush > 0 && !f.input.isStored() {
		err = flush.Copy(w, f.reader, time.Duration(flags.flush), batchSize)
	} else {
		_, err = w.ReadFrom(f.reader)
	}
	if err != nil {
		return err // the stream stays unclosed, so that it reads as truncated
	}
	return w.Close()
}

// A frameEncoder writes the output of --raw or --cadu.
type frameEncoder struct {
	filter *filter
	code   *rsmend.Code
	link   *cadu.Format // nil for bare frames

	frames, units []byte // scratch
}

// encodeBatch works in parts, because a code of low rate makes many times more than it takes.
func (e *frameEncoder) encodeBatch(data []byte, offset int64) error {
	partSize := framesPerBatch(e.code.FrameSize()) * e.code.DataSize()
	for part := range interval.Of(0, len(data)).Split(partSize) {
		encoded, err := e.encode(data[part.Start:part.End])
		if err != nil {
			return e.filter.batchError(offset+int64(part.Start), err)
		}
		if _, err := e.filter.writer.Write(encoded); err != nil {
			return err
		}
	}
	return nil
}

// encode returns bytes that hold until the next call.
func (e *frameEncoder) encode(data []byte) (encoded []byte, err error) {
	e.frames, err = e.code.AppendFrames(e.frames[:0], data)
	if err != nil || e.link == nil {
		return e.frames, err
	}
	e.units = e.link.Append(e.units[:0], e.frames)
	return e.units, nil
}
