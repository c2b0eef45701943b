// Package beam scrubs a fleet of stripes as an Apache Beam transform, over package scrub. The
// files must be on a file system that all the workers share.
//
// A stripe is surveyed in ranges, side by side. As in "rsmend scrub", nothing is written unless all
// of it can be repaired. Then its damaged ranges are repaired side by side, and last of all a file
// that is missing or short is written, which can only be done in order. Every step writes only right
// bytes, so a bundle that is retried, or run twice, does no harm.
//
// The counters of the namespace "rsmend" are bytes_read, bytes_written, and a count of the
// stripes that were clean, repaired, repairable, uncorrectable or failed.
package beam

import sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"

// Options say what to do with every stripe. The zero value only looks.
type Options struct {
	Repair bool

	// Journals is a shared directory for what repairs overwrite. It is made if need be. With
	// Repair it is required, unless NoJournals is set.
	Journals   string
	NoJournals bool

	// Dir is where relative paths start. The default is each worker's own directory.
	Dir string

	// RangeSize is how much of each shard one task takes. It is rounded up to whole MiB, and 0 means 256 MiB.
	RangeSize int64

	_ struct{} // so that fields can be added
}

// Parse turns the lines of a manifest, a PCollection of string, into one of [Stripe], and one of
// [Report] for the lines that are not stripes. It skips blank lines.
func Parse(s sdk.Scope, lines sdk.PCollection) (stripes, reports sdk.PCollection) {
	return sdk.ParDo2(s.Scope("rsmend.Parse"), parseLine, lines)
}

// Scrub turns a PCollection of [Stripe] into one of [Report], with one for each distinct stripe.
// Whatever befalls a stripe is in its report, and does not fail the job.
func Scrub(s sdk.Scope, stripes sdk.PCollection, o Options) sdk.PCollection {
	s = s.Scope("rsmend.Scrub")
	j := newJob(o)

	// Without a Reshuffle, a runner would fuse two steps, and one worker would get all the parts of a stripe.
	parts := sdk.ParDo(s, &splitFn{Job: j}, stripes)
	parts = sdk.Reshuffle(s, parts)
	parts = sdk.ParDo(s, &surveyFn{Job: j}, parts)
	if o.Repair {
		parts = sdk.ParDo(s, &decideFn{Job: j}, sdk.GroupByKey(s, parts))
		parts = sdk.Reshuffle(s, parts)
		parts = sdk.ParDo(s, &repairFn{Job: j}, parts)
	}
	return sdk.ParDo(s, &finishFn{Job: j}, sdk.GroupByKey(s, parts))
}
