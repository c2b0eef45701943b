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

import (
	"cmp"
	"context"
	"crypto/rand"
	"reflect"
	"slices"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/rsmend/rsmend/internal/jsontext"
)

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
	j := job{o.Repair, o.NoJournals, []byte(o.Journals), []byte(o.Dir), o.RangeSize, rand.Text()[:10]}
	parts := sdk.ParDo(s, &surveyFn{j}, sdk.Reshuffle(s, sdk.ParDo(s, &splitFn{j}, stripes)))
	if o.Repair {
		parts = sdk.ParDo(s, &repairFn{j}, sdk.Reshuffle(s, sdk.ParDo(s, &decideFn{j}, sdk.GroupByKey(s, parts))))
	}
	return sdk.ParDo(s, &finishFn{j}, sdk.GroupByKey(s, parts))
}

// The steps. Each part goes under its stripe, as JSON, which keeps them apart from others.
type (
	splitFn  struct{ Job job }
	surveyFn struct{ Job job }
	decideFn struct{ Job job }
	repairFn struct{ Job job }
	finishFn struct{ Job job }
)

func (f *splitFn) ProcessElement(ctx context.Context, s Stripe, emit func(string, part)) error {
	key, err := jsontext.Marshal(s)
	for _, p := range f.Job.split(ctx, s) {
		emit(string(key), p)
	}
	return cmp.Or(err, ctx.Err())
}

func (f *surveyFn) ProcessElement(ctx context.Context, key string, p part) (string, part, error) {
	s, err := jsontext.Unmarshal[Stripe]([]byte(key))
	if err == nil {
		f.Job.survey(ctx, s, &p)
	}
	return key, p, cmp.Or(err, ctx.Err())
}

func (f *decideFn) ProcessElement(key string, next func(*part) bool, emit func(string, part)) error {
	s, err := jsontext.Unmarshal[Stripe]([]byte(key))
	for _, p := range decide(s, collect(next)) {
		emit(key, p)
	}
	return err
}

func (f *repairFn) ProcessElement(ctx context.Context, key string, p part) (string, part, error) {
	s, err := jsontext.Unmarshal[Stripe]([]byte(key))
	if err == nil && p.Due == now {
		f.Job.repair(ctx, s, &p)
	}
	return key, p, cmp.Or(err, ctx.Err())
}

func (f *finishFn) ProcessElement(ctx context.Context, key string, next func(*part) bool) (Report, error) {
	s, err := jsontext.Unmarshal[Stripe]([]byte(key))
	if err != nil {
		return Report{}, err
	}
	r := f.Job.finish(ctx, s, collect(next))
	count(ctx, &r)
	return r, ctx.Err()
}

// collect returns the parts in order, each once.
func collect(next func(*part) bool) (parts []part) {
	for p := (part{}); next(&p); p = (part{}) {
		parts = append(parts, p)
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.Offset, b.Offset) })
	return slices.CompactFunc(parts, func(a, b part) bool { return a.Offset == b.Offset })
}

func count(ctx context.Context, r *Report) {
	add := func(name string, n int64) { sdk.NewCounter("rsmend", name).Inc(ctx, n) }
	if r.Report == nil {
		add("failed", 1)
		return
	}
	add(string(r.Status), 1)
	for _, s := range r.Shards {
		add("bytes_read", max(0, min(s.Size, r.Offset+r.Length)-r.Offset))
		add("bytes_written", s.Written)
	}
}

// Beam finds a coder's functions by their names, which those of generic functions do not keep apart.
func encodeStripe(s Stripe) ([]byte, error)    { return jsontext.Marshal(s) }
func encodeReport(r Report) ([]byte, error)    { return jsontext.Marshal(r) }
func encodePart(p part) ([]byte, error)        { return jsontext.Marshal(p) }
func decodeStripe(text []byte) (Stripe, error) { return jsontext.Unmarshal[Stripe](text) }
func decodeReport(text []byte) (Report, error) { return jsontext.Unmarshal[Report](text) }
func decodePart(text []byte) (part, error)     { return jsontext.Unmarshal[part](text) }

func init() {
	sdk.RegisterCoder(reflect.TypeFor[Stripe](), encodeStripe, decodeStripe)
	sdk.RegisterCoder(reflect.TypeFor[Report](), encodeReport, decodeReport)
	sdk.RegisterCoder(reflect.TypeFor[part](), encodePart, decodePart)
	register.Function3x0(parseLine)
	register.DoFn3x1[context.Context, Stripe, func(string, part), error](&splitFn{})
	register.DoFn3x3[context.Context, string, part, string, part, error](&surveyFn{})
	register.DoFn3x1[string, func(*part) bool, func(string, part), error](&decideFn{})
	register.DoFn3x3[context.Context, string, part, string, part, error](&repairFn{})
	register.DoFn3x2[context.Context, string, func(*part) bool, Report, error](&finishFn{})
	register.Emitter1[Stripe]()
	register.Emitter1[Report]()
	register.Emitter2[string, part]()
	register.Iter1[part]()
}
