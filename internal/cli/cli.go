// Package cli words the libraries' errors for the users of the commands, rsmend and rsmend-beam.
package cli

import "github.com/rsmend/rsmend/internal/option"

// flags has the flag that sets each option.
var flags = map[option.Name]string{
	option.Data:      "--data",
	option.Parity:    "--parity",
	option.Matrix:    "--matrix",
	option.Header:    "--header",
	option.Offset:    "--offset",
	option.Length:    "--length",
	option.Suspects:  "--suspect",
	option.Force:     "--force",
	option.Journal:   "--undo FILE",
	option.NoJournal: "--no-undo",

	option.Concurrency: "--concurrency",
	option.Percent:     "--percent",
	option.Slices:      "--slices",
	option.SliceSize:   "--slice-size",
	option.SetPath:     "-o",
}

// Message returns the text of err, with a flag wherever it names an option.
func Message(err error) string { return option.Reword(err, flagFor) }

func flagFor(name option.Name) string {
	if flag, ok := flags[name]; ok {
		return flag
	}
	return string(name)
}
