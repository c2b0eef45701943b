package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/par2"
	"github.com/rsmend/rsmend/stream"
)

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
			limitMemory(streamMemoryLimit)
			l := lister{cmd: cmd, asJSON: asJSON, listed: volumePaths{}}
			return eachFile(cmd, args, l.list)
		},
	}
	registerJSON(cmd, &asJSON)
	return cmd
}

// A lister lists files one after another. Neighbouring streams are rows of one table.
type lister struct {
	cmd     *cobra.Command
	asJSON  bool
	listed  volumePaths // of the sets so far, so that each is listed once
	inTable bool        // the heading has been printed, and no set has come since
}

func (l *lister) list(path string) error {
	switch {
	case l.listed.has(path):
		return nil
	case isVolume(path):
		return l.listSet(path)
	}
	return l.listStream(path)
}

func (l *lister) listSet(path string) error {
	l.inTable = false
	options, progress := startSet(reportFlags{})
	listing, err := par2.List(l.cmd.Context(), path, options)
	progress.hide()
	if err != nil {
		return err
	}
	for _, volume := range listing.Volumes {
		l.listed.add(besideSet(path, volume.Name))
	}
	if l.asJSON {
		return printJSON(l.cmd.OutOrStdout(), listing)
	}
	return printLines(l.cmd.OutOrStdout(), describeSet(path, listing)...)
}

func describeSet(path string, l *par2.Listing) []string {
	heading := fmt.Sprintf("%s: %s, %s in %s of %s; %s in %s, %s", path,
		words.Counted(len(l.Files), "file"),
		words.Counted(l.DataBytes, "byte"),
		words.Counted(l.Slices, "slice"),
		words.Counted(l.SliceSize, "byte"),
		words.Counted(l.RecoverySlices, "recovery slice"),
		words.Counted(len(l.Volumes), "volume"),
		words.Counted(l.StoredBytes, "byte"))
	lines := []string{heading}
	for _, f := range l.Files {
		lines = append(lines, fmt.Sprintf("%17s  %s", words.Comma(f.Size), f.Name))
	}
	return lines
}

func (l *lister) listStream(path string) error {
	listing, err := readStreamListing(path)
	if err != nil {
		return err
	}
	if l.asJSON {
		return printJSON(l.cmd.OutOrStdout(), listing)
	}
	if l.inTable {
		return printLines(l.cmd.OutOrStdout(), listing.row())
	}
	l.inTable = true
	heading := fmt.Sprintf(listingRow, "streams", "parity", "data", "stored", "added", "name")
	return printLines(l.cmd.OutOrStdout(), heading, listing.row())
}

// A streamListing is the JSON report of list, for a file of streams.
type streamListing struct {
	Path        string `json:"path"`
	Streams     int    `json:"streams"`
	Parity      []int  `json:"parity"` // each that some stream has, in ascending order
	DataBytes   int64  `json:"data_bytes"`
	StoredBytes int64  `json:"stored_bytes"`
}

const listingRow = "%7s %8s %17s %17s %7s  %s"

func (l *streamListing) row() string {
	added := "-"
	if l.DataBytes > 0 {
		added = fmt.Sprintf("%.1f%%", 100*float64(l.StoredBytes-l.DataBytes)/float64(l.DataBytes))
	}
	return fmt.Sprintf(listingRow, words.Comma(l.Streams), joinNumbers(l.Parity, ","),
		words.Comma(l.DataBytes), words.Comma(l.StoredBytes), added, l.Path)
}

func readStreamListing(path string) (*streamListing, error) {
	f, _, size, err := disk.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read

	r, err := openWithKnownSize(f, size)
	if damage, ok := errors.AsType[*stream.DamageError](err); ok {
		return nil, fmt.Errorf("%s: its size is not known: %w", path, unprefixedError{damage})
	}
	if err != nil {
		return nil, streamError(path, err)
	}
	var parity []int
	for _, segment := range r.Segments() {
		parity = append(parity, segment.Parity)
	}
	slices.Sort(parity)
	return &streamListing{
		Path:        path,
		Streams:     len(r.Segments()),
		Parity:      slices.Compact(parity),
		DataBytes:   r.Size(),
		StoredBytes: size,
	}, nil
}

// openWithKnownSize reads at the end of the data, which tells whether its size can be trusted.
func openWithKnownSize(f io.ReaderAt, storedSize int64) (*stream.ReaderAt, error) {
	r, err := stream.NewReaderAt(f, storedSize)
	if err != nil {
		return nil, err
	}
	_, err = r.ReadAt(make([]byte, 1), r.Size())
	if errors.Is(err, io.EOF) {
		return r, nil
	}
	return r, err
}
