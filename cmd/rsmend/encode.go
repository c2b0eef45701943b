package main

import (
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/cadu"
	"github.com/rsmend/rsmend/stream"
)

type encodeFlags struct {
	filterFlags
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
	intFlag(cmd.Flags(), &flags.parity, "parity", "", stream.DefaultParity, "parity bytes in every 255 of a stream, from 2 to 128")
	cmd.Flags().Var(&flags.flush, "flush", "write what has come once the input has been idle this long, such as 100ms")
	registerConcurrency(cmd, &flags.concurrency)
	flags.register(cmd, true)
	flags.registerCADU(cmd)
	return cmd
}

func runEncode(cmd *cobra.Command, args []string, flags *encodeFlags) error {
	if err := flags.checkCADU(cmd); err != nil {
		return err
	} else if flags.raw {
		if err := refuseFlags(cmd, "is for streams; with --raw the code sets the parity", "parity"); err != nil {
			return err
		}
		if err := refuseFlags(cmd, "is for streams; with --raw every frame is written at once", "flush"); err != nil {
			return err
		}
	}
	code, err := flags.rawCode(cmd, rsmend.WithConcurrency(flags.concurrency))
	if err != nil {
		return err
	}
	format, err := flags.format(code)
	if err != nil {
		return err
	}
	f, err := flags.open(cmd, args, func(name string) string { return name + streamSuffix })
	if err != nil {
		return err
	}
	defer f.close()

	if code != nil {
		err = encodeRaw(f, code, format)
	} else {
		err = encodeStream(f, time.Duration(flags.flush), stream.WithParity(flags.parity), stream.WithConcurrency(flags.concurrency))
	}
	if err != nil {
		return err
	}
	if err := f.commit(); err != nil {
		return err
	}
	return f.report(f.totals)
}

func encodeStream(f *filter, idle time.Duration, opts ...stream.Option) error {
	w, err := stream.NewWriter(f, opts...)
	if err != nil {
		return err
	}
	// After a failed read the stream stays unclosed, so that it reads as truncated.
	if idle > 0 && !f.in.stores() {
		err = copyAndFlush(w, f, idle)
	} else {
		_, err = w.ReadFrom(f)
	}
	if err != nil {
		return err
	}
	return w.Close()
}

// copyAndFlush flushes once it has waited for r so long in all, with something to flush.
// Shorter waits add up, or a steady trickle would be held back for ever.
func copyAndFlush(w *stream.Writer, r io.Reader, idle time.Duration) error {
	type arrival struct {
		bytes []byte
		err   error
	}
	arrivals, done := make(chan arrival), make(chan struct{})
	defer close(done)
	go func() {
		// One buffer is filled while the other is written.
		buffers := [2][]byte{make([]byte, chunkSize), make([]byte, chunkSize)}
		for turn, err := 0, error(nil); err == nil; turn = 1 - turn {
			var n int
			n, err = r.Read(buffers[turn])
			select {
			case arrivals <- arrival{buffers[turn][:n], err}:
			case <-done:
				return
			}
		}
	}()
	var waited time.Duration
	for unflushed := false; ; {
		var due <-chan time.Time
		if unflushed {
			due = time.After(idle - waited)
		}
		since := time.Now()
		select {
		case a := <-arrivals:
			if unflushed {
				waited += time.Since(since)
			}
			unflushed = true
			if _, err := w.Write(a.bytes); err != nil || errors.Is(a.err, io.EOF) {
				return err
			} else if a.err != nil {
				return a.err
			}
		case <-due:
			if err := w.Flush(); err != nil {
				return err
			}
			unflushed, waited = false, 0
		}
	}
}

// encodeRaw writes bare frames if format is nil.
func encodeRaw(f *filter, code *rsmend.Code, format *cadu.Format) error {
	// A code of low rate makes many times more than it takes.
	step := max(1, chunkSize/code.FrameSize()) * code.DataSize()
	var frames, units []byte
	return f.eachFrames(f, code.DataSize(), func(data []byte, offset int64) (err error) {
		for at := 0; at < len(data); at += step {
			if frames, err = code.AppendFrames(frames[:0], data[at:min(at+step, len(data))]); err != nil {
				return f.inChunk(offset+int64(at), err)
			}
			if format != nil {
				frames, units = format.Append(units[:0], frames), frames
			}
			if _, err = f.Write(frames); err != nil {
				return err
			}
		}
		return nil
	})
}
