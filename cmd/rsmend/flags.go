package main

// The flags that several commands have. Most commands show their flags in the order of registration.

import "github.com/spf13/cobra"

// reportFlags say how much a command tells, and in what form.
type reportFlags struct {
	json  bool
	quiet bool
}

func (f *reportFlags) register(cmd *cobra.Command) {
	registerJSON(cmd, &f.json)
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "show no progress, and mention only what is left wrong")
}

// outputFlags say where a command's data goes.
type outputFlags struct {
	path  string // "" or "-" for standard output
	force bool
}

func (f *outputFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.path, "output", "o", "", "write to this `file`, whole or not at all")
	cmd.Flags().BoolVarP(&f.force, "force", "f", false, "replace an existing file, or write to a terminal")
}

func registerJSON(cmd *cobra.Command, json *bool) {
	cmd.Flags().BoolVar(json, "json", false, "report in JSON")
}

func registerConcurrency(cmd *cobra.Command, n *int) {
	intFlag(cmd.Flags(), n, "concurrency", "j", 0, "cores to use (default all)")
}

// registerDirect takes the value that *direct has as the default.
func registerDirect(cmd *cobra.Command, direct *bool) {
	cmd.Flags().BoolVar(direct, "direct", *direct, "read the disk, not the page cache")
}

// completeFrom offers names as the shell's completions of a flag.
func completeFrom(cmd *cobra.Command, flag string, names []string) {
	complete := cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, complete))
}
