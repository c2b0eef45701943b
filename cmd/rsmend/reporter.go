package main

import "os"

// A reporter says what a filter has to say about its input, and keeps that apart from the data.
//
//	The data goes      Messages go to    A JSON report goes to
//	nowhere            stdout            stdout
//	to a file          stderr            stdout
//	to stdout          stderr            stderr
//
// With --json there are no messages. Warnings always go to stderr, and are left out only when the
// JSON goes there too.
type reporter struct {
	flags        reportFlags
	inputName    string
	hasData      bool // the command has an output
	dataOnStdout bool
	progress     *progress
}

func newReporter(flags reportFlags, inputName string, out output) *reporter {
	r := &reporter{flags: flags, inputName: inputName, hasData: out != noOutput{}, dataOnStdout: usesStdout(out)}
	dataOnTerminal := r.dataOnStdout && isTerminal(os.Stdout)
	r.progress = newProgress(!flags.quiet && !dataOnTerminal)
	return r
}

// tell gives a message. It is for the caller to heed --quiet.
func (r *reporter) tell(message string) error {
	if r.flags.json {
		return nil
	}
	r.progress.hide()
	message = r.inputName + ": " + message
	if !r.hasData {
		return printLines(os.Stdout, message)
	}
	complain(os.Stderr, message)
	return nil
}

func (r *reporter) warn(warning string) {
	r.progress.hide()
	jsonOnStderr := r.flags.json && r.dataOnStdout
	if !jsonOnStderr {
		complain(os.Stderr, r.inputName+": warning: "+warning)
	}
}

// reportJSON prints a report, if one is wanted.
func (r *reporter) reportJSON(report any) error {
	if !r.flags.json {
		return nil
	}
	r.progress.hide()
	if r.dataOnStdout {
		return printJSON(os.Stderr, report)
	}
	return printJSON(os.Stdout, report)
}
