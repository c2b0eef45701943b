package main

import "github.com/spf13/cobra"

type verifyFlags struct {
	decoder   decoderFlags
	reporting reportFlags
	direct    bool
}

func newVerifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify [FILE...]",
		Short: "Check files or a pipe for damage, writing nothing",
		Long: `Verify decodes all of each FILE, or standard input, and reports what it found.
If FILE belongs to a PAR2 set, it checks the set and all the files that it covers.

The exit status is 0 if there is no damage, 3 if all of it can be repaired, and
1 if some is beyond repair. Of several files, the worst decides.`,
		Example: `  rsmend verify *.rsm photos.par2
  rsmend verify --json --raw --code dvb video.204`,
		RunE: func(cmd *cobra.Command, args []string) error { return runVerify(cmd, args, &flags) },
	}
	cmd.Flags().SortFlags = false
	registerDirect(cmd, &flags.direct)
	registerConcurrency(cmd, &flags.decoder.concurrency)
	flags.reporting.register(cmd)
	flags.decoder.register(cmd)
	return cmd
}

func runVerify(cmd *cobra.Command, paths []string, flags *verifyFlags) error {
	if len(paths) == 0 {
		return verifyInput(cmd, nil, flags)
	}
	// A mistake in the flags is told once, not for each file.
	if _, err := flags.decoder.buildCode(cmd); err != nil {
		return err
	}
	verifyFile := func(path string) error { return verifyInput(cmd, []string{path}, flags) }
	if !flags.decoder.format.isStream() {
		return eachFile(cmd, paths, verifyFile)
	}
	sets := setRunner{cmd: cmd, reporting: flags.reporting, concurrency: flags.decoder.concurrency, direct: flags.direct}
	return eachSetOrStream(cmd, paths, sets.verify, verifyFile)
}

// verifyInput verifies the file named in args, or standard input.
func verifyInput(cmd *cobra.Command, args []string, flags *verifyFlags) error {
	decoder, err := flags.decoder.build(cmd)
	if err != nil {
		return err
	}
	f, err := openCheck(cmd, args, flags.reporting, flags.direct)
	if err != nil {
		return err
	}
	defer f.close()

	d := newVerification(f, flags.decoder.concurrency)
	if cmd.Flags().NArg() > 1 {
		d.report.Path = f.input.name
	}
	err = decoder.decodeAll(d)
	return d.conclude(err)
}
