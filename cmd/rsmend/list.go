package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
	"github.com/rsmend/rsmend/stream"
)

// A listing is the JSON report of list.
type listing struct {
	Path        string `json:"path"`
	Streams     int    `json:"streams"`
	Parity      []int  `json:"parity"`
	DataBytes   int64  `json:"data_bytes"`
	StoredBytes int64  `json:"stored_bytes"`
}

const listingRow = "%7s %8s %17s %17s %7s  %s"

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list FILE...",
		Short: "Show the parity and the sizes of protected files",
		Long: `List shows how many streams each FILE holds, their parity, and the sizes of
their data and of the file. It reads only headers; "rsmend verify" checks the rest.

If FILE belongs to a PAR2 set, it shows the set and the files that it covers.`,
		Example: `  rsmend list *.rsm photos.par2`,
		Args:    someFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			limitMemory()
			streamsHeading := fmt.Sprintf(listingRow, "streams", "parity", "data", "stored", "added", "name")
			heading := []string{streamsHeading}
			listed := map[string]bool{}
			return eachFile(cmd, args, func(path string) error {
				if listed[filepath.Clean(path)] {
					return nil
				} else if isVolume(path) {
					heading = []string{streamsHeading}
					return listSet(cmd, path, asJSON, listed)
				}
				l, err := list(path)
				if err != nil {
					return err
				} else if asJSON {
					return printJSON(cmd.OutOrStdout(), l)
				}
				lines := append(heading, l.row())
				heading = nil
				return printLines(cmd.OutOrStdout(), lines...)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "report in JSON")
	return cmd
}

// listSet adds the set's volumes to those that have been listed.
func listSet(cmd *cobra.Command, path string, asJSON bool, listed map[string]bool) error {
	o, finish := startSet(reportFlags{}, 0)
	l, err := par2.List(cmd.Context(), path, o)
	finish()
	if err != nil {
		return err
	}
	for _, v := range l.Volumes {
		listed[besideSet(path, v.Name)] = true
	}
	if asJSON {
		return printJSON(cmd.OutOrStdout(), l)
	}
	lines := []string{fmt.Sprintf("%s: %s, %s in %s of %s; %s in %s, %s", path,
		words.Counted(len(l.Files), "file"), words.Counted(l.DataBytes, "byte"), words.Counted(l.Slices, "slice"), words.Counted(l.SliceSize, "byte"),
		words.Counted(l.RecoverySlices, "recovery slice"), words.Counted(len(l.Volumes), "volume"), words.Counted(l.StoredBytes, "byte"))}
	for _, f := range l.Files {
		lines = append(lines, fmt.Sprintf("%17s  %s", words.Comma(f.Size), f.Name))
	}
	return printLines(cmd.OutOrStdout(), lines...)
}

func list(path string) (l listing, err error) {
	f, _, size, err := disk.Open(path)
	if err != nil {
		return l, err
	}
	defer func() { _ = f.Close() }()
	r, err := stream.NewReaderAt(f, size)
	if err == nil {
		// Reading at the end tells whether the size can be trusted.
		_, err = r.ReadAt(make([]byte, 1), r.Size())
	}
	if damage, ok := errors.AsType[*stream.DamageError](err); ok {
		return l, fmt.Errorf("%s: its size is not known: %w", path, unprefixed{damage})
	} else if !errors.Is(err, io.EOF) {
		return l, aboutStream(path, err)
	}
	l = listing{Path: path, Streams: len(r.Segments()), DataBytes: r.Size(), StoredBytes: size}
	for _, s := range r.Segments() {
		l.Parity = append(l.Parity, s.Parity)
	}
	l.Parity = slices.Compact(slices.Sorted(slices.Values(l.Parity)))
	return l, nil
}

type unprefixed struct{ error }

func (u unprefixed) Error() string { return withoutPackage(u.error) }
func (u unprefixed) Unwrap() error { return u.error }

func (l *listing) row() string {
	added := "-"
	if l.DataBytes > 0 {
		added = fmt.Sprintf("%.1f%%", 100*float64(l.StoredBytes-l.DataBytes)/float64(l.DataBytes))
	}
	parity := strings.ReplaceAll(strings.Trim(fmt.Sprint(l.Parity), "[]"), " ", ",")
	return fmt.Sprintf(listingRow, words.Comma(l.Streams), parity, words.Comma(l.DataBytes), words.Comma(l.StoredBytes), added, l.Path)
}
