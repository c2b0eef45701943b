package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend"
)

type decodeFlags struct {
	filterFlags
	salvage        bool
	named          bool // the report says which file it is about
	offset, length byteCount
	erasures       string
	maxErrors      int
	concurrency    int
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
	cmd.Flags().BoolVar(&flags.salvage, "salvage", false, "carry on past damage beyond repair")
	cmd.Flags().Var(&flags.offset, "offset", "start at this byte of the data")
	cmd.Flags().Var(&flags.length, "length", "write no more than this many bytes (default all)")
	flags.register(cmd, true)
	return cmd
}

func newVerifyCommand() *cobra.Command {
	flags := decodeFlags{salvage: true}
	cmd := &cobra.Command{
		Use:   "verify [FILE...]",
		Short: "Check files or a pipe for damage, writing nothing",
		Long: `Verify decodes all of each FILE, or standard input, and reports what it found.
If FILE belongs to a PAR2 set, it checks the set and all the files that it covers.

The exit status is 0 if there is no damage, 3 if all of it can be repaired, and
1 if some is beyond repair. Of several files, the worst decides.`,
		Example: `  rsmend verify *.rsm photos.par2
  rsmend verify --json --raw --code dvb video.204`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if flags.named = len(args) > 1; len(args) == 0 {
				return runDecode(cmd, args, &flags)
			}
			if _, err := flags.prepare(cmd); err != nil {
				return err
			}
			verify := func(path string) error { return runDecode(cmd, []string{path}, &flags) }
			if !flags.raw {
				verify = (&setRunner{cmd: cmd, flags: flags.reportFlags, concurrency: flags.concurrency, direct: flags.direct}).or(verify)
			}
			return eachFile(cmd, args, verify)
		},
	}
	registerDirect(cmd, &flags.direct, false)
	flags.register(cmd, false)
	return cmd
}

func (f *decodeFlags) register(cmd *cobra.Command, writes bool) {
	registerConcurrency(cmd, &f.concurrency)
	f.filterFlags.register(cmd, writes)
	f.registerCADU(cmd)
	cmd.Flags().StringVar(&f.erasures, "erasures", "", "with --raw, a `file` of the input's suspect offsets and ranges, such as 7 45-53")
	intFlag(cmd.Flags(), &f.maxErrors, "max-errors", "", 0, "correct no more errors than this in a codeword, to detect more")
}

// prepare checks the flags, and returns the code of --raw.
func (f *decodeFlags) prepare(cmd *cobra.Command) (*rsmend.Code, error) {
	opts := []rsmend.Option{rsmend.WithConcurrency(f.concurrency)}
	if err := f.checkCADU(cmd); err != nil {
		return nil, err
	} else if err := refuseFlags(cmd, "needs --raw, and not --cadu", "erasures"); err != nil && (!f.raw || f.cadu) {
		return nil, err
	}
	if cmd.Flags().Changed("max-errors") {
		if !f.raw {
			return nil, refuseFlags(cmd, "needs --raw", "max-errors")
		}
		opts = append(opts, rsmend.WithMaxErrors(f.maxErrors))
	}
	if err := refuseFlags(cmd, "is for streams, not --raw", "offset", "length"); f.raw && err != nil {
		return nil, err
	}
	return f.rawCode(cmd, opts...)
}

func runDecode(cmd *cobra.Command, args []string, flags *decodeFlags) error {
	code, err := flags.prepare(cmd)
	if err != nil {
		return err
	}
	format, err := flags.format(code)
	var erased erasureList
	if err == nil && cmd.Flags().Changed("erasures") {
		erased, err = readErasures(flags.erasures)
	}
	if err != nil {
		return err
	}
	f, err := flags.open(cmd, args, func(name string) string {
		part := cmd.Flags().Changed("offset") || cmd.Flags().Changed("length") // must not pass for the whole
		if plain, ok := strings.CutSuffix(name, streamSuffix); ok && !part && filepath.Base(name) != streamSuffix {
			return plain
		}
		return ""
	})
	if err != nil {
		return err
	}
	defer f.close()

	d := newDecoding(f, flags.concurrency)
	d.salvage, d.verifying = flags.salvage, !flags.writes
	if flags.named {
		d.result.Path = f.in.name
	}
	switch given := cmd.Flags().Changed; {
	case format != nil:
		err = d.decodeCADU(format, code)
	case code != nil:
		chosen, _ := flags.code.choice() // which gave the code
		err = d.decodeRaw(code, chosen, erased)
	case given("length"):
		err = d.decodeRange(int64(flags.offset), int64(flags.length))
	case given("offset"):
		err = d.decodeRange(int64(flags.offset), maxByteCount)
	default:
		err = d.decodeStream(f)
	}
	return d.conclude(err)
}
