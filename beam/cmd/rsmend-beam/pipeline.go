package main

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/rsmend/rsmend/beam"
	"github.com/rsmend/rsmend/internal/jsontext"
)

// writeReports runs the job. The output takes its name only when all the reports are there.
func writeReports() error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	info, err := os.Stat(*manifest)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || !mayReplace(*output, info) {
		return errors.New("the manifest and the output must be two regular files")
	}

	partial := absolute(dir, *output) + ".partial"
	if err := os.WriteFile(partial, nil, 0o666); err != nil {
		return err
	}
	defer func() { _ = os.Remove(partial) }() // it is gone, unless the job failed
	if info.Size() > 0 {
		if err := beamx.Run(context.Background(), newPipeline(dir, partial)); err != nil {
			return err
		}
	}
	return os.Rename(partial, *output)
}

// mayReplace reports whether a path is free, or is that of a regular file other than the manifest.
func mayReplace(path string, manifest fs.FileInfo) bool {
	info, err := os.Stat(path)
	if err != nil {
		return true // if it is not free either, writing there will say why
	}
	return info.Mode().IsRegular() && !os.SameFile(info, manifest)
}

// newPipeline gives the workers absolute paths, since they may not run in dir.
func newPipeline(dir, reportsPath string) *sdk.Pipeline {
	pipeline, s := sdk.NewPipelineWithRoot()
	stripes, badLines := beam.Parse(s, textio.Read(s, absolute(dir, *manifest)))
	reports := beam.Scrub(s, stripes, beam.Options{
		Repair:     *repair,
		Journals:   absolute(dir, cmp.Or(*journals, *output+".undo")),
		NoJournals: *noUndo,
		Dir:        dir,
		RangeSize:  *rangeMiB << 20,
	})
	lines := sdk.Flatten(s, sdk.ParDo(s, toLine, reports), sdk.ParDo(s, toLine, badLines))
	textio.Write(s, reportsPath, lines)
	return pipeline
}

// absolute does not clean the path, since "link/.." need not be ".".
func absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return dir + string(filepath.Separator) + path
}

func toLine(r beam.Report) (string, error) {
	line, err := jsontext.Marshal(r)
	return string(line), err
}

func init() { register.Function1x2(toLine) }
