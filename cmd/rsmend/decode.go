package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/interval"
)

type decodeFlags struct {
	decoder        decoderFlags
	output         outputFlags
	reporting      reportFlags
	salvage        bool
	offset, length byteCount
}

func newDecodeCommand() *cobra.Command {
	var flags decodeFlags
	cmd := &cobra.Command{
		Use:   "decode [IN]",
		Short: "Repair a file or a pipe and remove its parity",
		Long: `Decode repairs the protected stream in IN, or standard input, and writes its
data. Streams joined with cat decode to their data joined. At a terminal,
FILE.rsm is decoded to FILE.

At damage beyond repair it stops, names the byte range, and exits with status 1.
With --salvage it carries on and lists what is lost; the status is still 1, but
the output is kept. Lost data of a stream becomes zeros, and a raw codeword that
is beyond repair passes through as it came.

--cadu takes a satellite capture as it was stored: it finds the frames by their
markers, at any bit and in either polarity. It leaves out those that are lost,
carries on, and keeps the output.`,
		Example: `  rsmend decode < backup.rsm | tar x
  rsmend decode --offset 1GiB --length 4KiB disk.img.rsm | od -c
  rsmend decode --salvage ruined.rsm -o rest.tar
  rsmend decode --raw --code dvb video.204 -o video.ts
  rsmend decode --cadu --code ccsds --interleave 4 capture -o frames`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return runDecode(cmd, args, &flags) },
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&flags.salvage, "salvage", false, "carry on past damage beyond repair")
	cmd.Flags().Var(&flags.offset, "offset", "start at this byte of the data")
	cmd.Flags().Var(&flags.length, "length", "write no more than this many bytes (default all)")
	registerConcurrency(cmd, &flags.decoder.concurrency)
	flags.output.register(cmd)
	flags.reporting.register(cmd)
	flags.decoder.register(cmd)
	return cmd
}

func runDecode(cmd *cobra.Command, args []string, flags *decodeFlags) error {
	decoder, err := flags.decoder.build(cmd)
	if err != nil {
		return err
	}
	wanted, isPart := flags.wantedRange(cmd)
	var namer outputNamer
	if flags.decoder.format.isStream() && !isPart { // a part must not pass for the whole
		namer = decodedName
	}
	f, err := openFilter(cmd, args, flags.reporting, flags.output, namer)
	if err != nil {
		return err
	}
	defer f.close()

	d := newDecoding(f, flags.decoder.concurrency)
	d.salvage = flags.salvage || decoder.alwaysSalvages()
	if isPart {
		err = d.decodeRange(wanted)
	} else {
		err = decoder.decodeAll(d)
	}
	return d.conclude(err)
}

// wantedRange returns the range of --offset and --length, and whether either was given.
func (f *decodeFlags) wantedRange(cmd *cobra.Command) (wanted interval.Interval[int64], given bool) {
	if cmd.Flags().Changed("length") {
		return interval.At(int64(f.offset), int64(f.length)), true
	}
	return interval.At(int64(f.offset), maxByteCount), cmd.Flags().Changed("offset")
}

// decodedName is an outputNamer, which gives FILE for FILE.rsm.
func decodedName(inputName string) string {
	name, hasSuffix := strings.CutSuffix(inputName, streamSuffix)
	if !hasSuffix || filepath.Base(inputName) == streamSuffix {
		return ""
	}
	return name
}
