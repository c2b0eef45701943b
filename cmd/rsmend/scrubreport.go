package main

import (
	"fmt"
	"io"
)

// A scrubReport is the JSON report of scrub.
type scrubReport struct {
	Status    verdict `json:"status"`
	ShardSize int64   `json:"shard_size"`
	extent
	Shards        []shardReport `json:"shards"`
	Uncorrectable extents       `json:"uncorrectable,omitempty"`
	Unchecked     extents       `json:"unchecked,omitempty"`
	BurstRepair   bool          `json:"burst_repair"`
}

type shardReport struct {
	Path         string    `json:"path"`
	File         fileState `json:"file"`
	Size         int64     `json:"size"`
	CorruptBytes int64     `json:"corrupt_bytes"`
	Corrupt      extents   `json:"corrupt,omitempty"`
	Written      int64     `json:"written_bytes"`
	Repaired     bool      `json:"repaired"`
}

// A fileState says how a file's size compares with the others'.
type fileState string

const (
	whole     fileState = "whole"
	missing   fileState = "missing"
	truncated fileState = "truncated"
	oversized fileState = "oversized"
)

func newScrubReport(files *stripeFiles, task extent) *scrubReport {
	r := &scrubReport{ShardSize: files.size, extent: task}
	for _, f := range files.shards {
		state := whole
		switch {
		case f.file == nil:
			state = missing
		case f.size < files.size:
			state = truncated
		case f.size > files.size:
			state = oversized
		}
		r.Shards = append(r.Shards, shardReport{Path: f.path, File: state, Size: f.size})
	}
	return r
}

// lacks reports whether the file is without some of the task's range.
func (s *shardReport) lacks(task extent) bool { return s.File == missing || s.Size < task.end() }

func (r *scrubReport) add(f finding, parity int) {
	if f.hopeless {
		r.Uncorrectable.add(f.extent)
		return
	}
	if len(f.Rebuilt) == parity {
		r.Unchecked.add(f.extent)
	}
	r.BurstRepair = r.BurstRepair || f.BurstRepair
	for _, d := range f.Damage {
		if s := &r.Shards[d.Shard]; s.Size > f.Offset {
			s.CorruptBytes += int64(d.Bytes)
			for _, e := range d.Extents {
				s.Corrupt.add(extent{f.Offset + int64(e.Start), int64(e.End - e.Start)})
			}
		}
	}
}

// print settles the status, writes the report, and returns the command's error.
func (r *scrubReport) print(w io.Writer, flags *scrubFlags) error {
	var lines []string
	var damaged, unrepaired, tooLong int
	var written int64
	for i := range r.Shards {
		s := &r.Shards[i]
		for _, fault := range r.faults(s) {
			lines = append(lines, fmt.Sprintf("%s (shard %d): %s", s.Path, i, fault))
		}
		if s.CorruptBytes > 0 || s.lacks(r.extent) {
			damaged++
			if !s.Repaired {
				unrepaired++
			}
		}
		if s.File == oversized {
			tooLong++
		}
		written += s.Written
	}
	if r.Unchecked != nil {
		lines = append(lines, fmt.Sprintf("unchecked: bytes %v, where no parity is left to check the other shards or the matrix with", r.Unchecked))
	}

	var summary string
	switch {
	case r.Uncorrectable != nil:
		r.Status, summary = uncorrectable, fmt.Sprintf("bytes %v; %s", r.Uncorrectable, r.advice(flags, written))
	case tooLong > 0:
		r.Status = uncorrectable
		summary = fmt.Sprintf("either the extra bytes are junk or the other files are truncated; wrote %s, and shortened nothing", counted(written, "byte"))
	case unrepaired > 0 && flags.repair:
		r.Status, summary = repairable, "a file can be rebuilt only from its end; scrub the earlier ranges first"
	case unrepaired > 0:
		r.Status, summary = repairable, counted(damaged, "damaged shard")+"; --repair would write the repairs"
	case damaged > 0:
		r.Status, summary = repaired, fmt.Sprintf("wrote %s to %s", counted(written, "byte"), counted(damaged, "shard"))
	default:
		r.Status, summary = clean, fmt.Sprintf("%s of each of %d shards", counted(r.Length, "byte"), len(r.Shards))
	}

	var err error
	if flags.json {
		err = printJSON(w, r)
	} else if !flags.quiet || r.Status.exit() != nil || r.Unchecked != nil {
		err = printLines(w, append(lines, string(r.Status)+": "+summary)...)
	}
	if err != nil {
		return err
	}
	return r.Status.exit()
}

func (r *scrubReport) faults(s *shardReport) (faults []string) {
	switch s.File {
	case missing:
		faults = append(faults, "missing")
	case truncated, oversized:
		faults = append(faults, fmt.Sprintf("%s: %s instead of %s", s.File, counted(s.Size, "byte"), counted(r.ShardSize, "byte")))
	}
	if s.CorruptBytes > 0 {
		faults = append(faults, fmt.Sprintf("corrupt: %s in %v", counted(s.CorruptBytes, "wrong byte"), s.Corrupt))
	}
	return faults
}

// advice follows the ranges that are beyond repair.
func (r *scrubReport) advice(flags *scrubFlags, written int64) string {
	switch {
	case r.Uncorrectable[0] == r.extent && written == 0:
		return "that is all of it, so check --data, --parity and the file names"
	case flags.salvage:
		return fmt.Sprintf("wrote %s elsewhere", counted(written, "byte"))
	}
	return "nothing was written; --repair --salvage would repair the rest"
}
