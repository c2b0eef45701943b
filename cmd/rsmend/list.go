package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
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
their data and of the file. It reads only headers; "rsmend verify" checks the rest.`,
		Example: `  rsmend list *.rsm`,
		Args:    someFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			limitMemory()
			heading := []string{fmt.Sprintf(listingRow, "streams", "parity", "data", "stored", "added", "name")}
			return eachFile(cmd, args, func(path string) error {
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
