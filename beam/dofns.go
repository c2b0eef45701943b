package beam

// The steps as Beam sees them. What each does is a method of job, or the function decide. Those know nothing of Beam.
//
// Between steps, a part's key is its stripe as JSON. That brings the parts of a stripe together, and makes one of
// two equal lines of a manifest. What befalls a stripe goes into its parts. But a step whose context has ended
// fails, so that a runner tries it again.

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	sdk "github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/jsontext"
	"github.com/rsmend/rsmend/internal/status"
)

type (
	splitFn  struct{ Job job }
	surveyFn struct{ Job job }
	decideFn struct{ Job job }
	repairFn struct{ Job job }
	finishFn struct{ Job job }
)

func (f *splitFn) ProcessElement(ctx context.Context, s Stripe, emit func(string, part)) error {
	key, err := encodeStripe(s)
	if err != nil {
		return err
	}
	for _, p := range f.Job.split(ctx, s) {
		emit(string(key), p)
	}
	return ctx.Err()
}

func (f *surveyFn) ProcessElement(ctx context.Context, key string, p part) (string, part, error) {
	s, err := decodeStripe([]byte(key))
	if err != nil {
		return key, p, err
	}
	f.Job.survey(ctx, s, &p)
	return key, p, ctx.Err()
}

func (f *decideFn) ProcessElement(key string, next func(*part) bool, emit func(string, part)) error {
	s, err := decodeStripe([]byte(key))
	if err != nil {
		return err
	}
	parts := collect(next)
	decide(s, parts)
	for _, p := range parts {
		emit(key, p)
	}
	return nil
}

func (f *repairFn) ProcessElement(ctx context.Context, key string, p part) (string, part, error) {
	s, err := decodeStripe([]byte(key))
	if err != nil {
		return key, p, err
	}
	if p.Plan == repairSideBySide {
		f.Job.repair(ctx, s, &p)
	}
	return key, p, ctx.Err()
}

func (f *finishFn) ProcessElement(ctx context.Context, key string, next func(*part) bool) (Report, error) {
	s, err := decodeStripe([]byte(key))
	if err != nil {
		return Report{}, err
	}
	r := f.Job.finish(ctx, s, collect(next))
	count(ctx, &r)
	return r, ctx.Err()
}

// collect returns the parts of a stripe in order, each once.
func collect(next func(*part) bool) (parts []part) {
	for {
		var p part
		if !next(&p) {
			break
		}
		parts = append(parts, p)
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.Range.Offset, b.Range.Offset) })
	return slices.CompactFunc(parts, func(a, b part) bool { return a.Range.Offset == b.Range.Offset })
}

// count adds a stripe to the counters.
func count(ctx context.Context, r *Report) {
	add := func(name string, n int64) { sdk.NewCounter("rsmend", name).Inc(ctx, n) }
	if r.Report == nil {
		add(string(status.Failed), 1)
		return
	}
	add(string(r.Status), 1)
	scrubbed := intervalOf(r.Range)
	for _, shard := range r.Shards {
		read := scrubbed.Intersect(interval.Of(0, shard.Size))
		add("bytes_read", max(0, read.Len()))
		add("bytes_written", shard.Written)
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
