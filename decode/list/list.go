// Package list decodes Reed-Solomon codes past half their distance.
//
// Here a message is a polynomial of degree below k, and its codeword is its
// values at n points x_i. Any points of the field will do, 0 included. An erased
// symbol is a point left out.
//
// Up to [UniqueRadius] errors, at most one polynomial fits the received points
// (x_i, y_i). Further out there may be several, so the answer is a list, and it
// takes outside knowledge, such as a checksum, to pick from it. [Decode] returns
// exactly the polynomials within a radius, by the cheapest method that reaches
// it. The methods are also here by name:
//
//   - [WelchBerlekamp] reaches half the distance, in quadratic time.
//   - [Sudan] fits a curve Q(x,y) = 0 through the points and factors it. It gains
//     on half the distance at rates k/n below about 1/3.
//   - [GuruswamiSudan] makes the curve pass through each point m times. As m
//     grows its reach nears [JohnsonRadius], and its work grows as m^5.
//
// Except in WelchBerlekamp, an x may come with several y, to offer several
// candidates for one symbol. Each pair counts as one of the n points, so a
// polynomial misses all but one of them at best.
//
// # Limits
//
// A call takes at most [MaxPoints] points. A radius past the Johnson limit, or
// one whose interpolation could take more than 2^37 products in the field, is
// refused at once with a [*RadiusError]; [MaxRadius] tells in advance. Within
// those limits a call needs less than 64 MiB.
//
// The functions are safe to call concurrently. They run on the caller's
// goroutine.
package list

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/kernels"
)

// MaxPoints is the most points that a call takes.
const MaxPoints = 4096

// An Option changes how a call runs.
type Option struct{ backend *kernels.Backend }

// WithBackend runs the call on b instead of [kernels.Default]. The call fails if
// the processor lacks it.
func WithBackend(b kernels.Backend) Option { return Option{&b} }

// A RadiusError refuses a radius that is out of reach.
type RadiusError struct {
	Radius  int // the radius asked for
	Max     int // the largest radius that the same call accepts
	Johnson int // the Johnson limit of the code
}

func (e *RadiusError) Error() string {
	reason := "is too much work for this method"
	if e.Radius > e.Johnson {
		reason = fmt.Sprintf("is past the Johnson limit of %d", e.Johnson)
	}
	return fmt.Sprintf("list: radius %d %s; the largest affordable radius is %d", e.Radius, reason, e.Max)
}

// Decode returns every polynomial of degree below k that misses at most radius
// of the points (xs[i], ys[i]). Each has k coefficients, lowest degree first.
// The nearest come first, and equally near ones are in the order of
// [bytes.Compare]. An empty list is an answer, not an error.
func Decode(f *gf256.Field, xs, ys []byte, k, radius int) ([][]byte, error) {
	return DecodeContext(context.Background(), f, xs, ys, k, radius)
}

// DecodeContext is [Decode], but takes options, and gives up with an error that
// matches ctx.Err() once ctx is done.
func DecodeContext(ctx context.Context, f *gf256.Field, xs, ys []byte, k, radius int, opts ...Option) ([][]byte, error) {
	p, err := newProblem(f, xs, ys, k, opts)
	if err != nil {
		return nil, err
	}
	if p.repeated >= 0 {
		return p.guruswamiSudan(ctx, radius, maxMultiplicity, 0) // the others need distinct x
	}
	n := len(p.xs)
	if 0 <= radius && radius <= UniqueRadius(n, p.k) {
		return p.unique(ctx, radius)
	}
	// Syndromes cost more than Sudan's curve, and less than any other.
	reach := syndromeRadius(n, p.k)
	if SudanRadius(n, p.k) < radius && radius <= reach {
		return p.oneStep(ctx, radius)
	}
	return p.guruswamiSudan(ctx, radius, maxMultiplicity, reach)
}

// unique lists the one message, or none, within a radius of at most half the distance.
func (p *problem) unique(ctx context.Context, radius int) ([][]byte, error) {
	if err := stopped(ctx); err != nil {
		return nil, err
	}
	message := p.welchBerlekamp(p.ys, radius)
	if message == nil || p.err != nil {
		return nil, p.err
	}
	return [][]byte{message}, nil
}

// A problem is checked input, with the arithmetic to solve it.
type problem struct {
	vectors
	xs, ys   []byte // the points, of which no two are the same
	k        int    // the coefficients of a message, from 1 to len(xs)
	repeated int    // the first index whose x came before, or −1
}

func newProblem(f *gf256.Field, xs, ys []byte, k int, opts []Option) (*problem, error) {
	switch {
	case f == nil || f.Bits() == 0:
		return nil, errors.New("list: the field was not made by gf256.New")
	case len(xs) != len(ys):
		return nil, fmt.Errorf("list: %d xs but %d ys", len(xs), len(ys))
	case len(xs) > MaxPoints:
		return nil, fmt.Errorf("list: %d points are more than the limit of %d", len(xs), MaxPoints)
	case k < 1 || k > len(xs):
		return nil, fmt.Errorf("list: k is %d, not from 1 to the number of points, %d", k, len(xs))
	}
	p := &problem{vectors: vectors{f: f}, xs: xs, ys: ys, k: k, repeated: -1}
	if err := p.checkPoints(); err != nil {
		return nil, err
	}
	backend, err := chooseBackend(opts)
	if err != nil {
		return nil, fmt.Errorf("list: %w", err)
	}
	p.multiplier, err = kernels.NewMultiplier(f, backend)
	if err != nil {
		return nil, fmt.Errorf("list: %w", err)
	}
	return p, nil
}

// checkPoints refuses a point that is outside the field or comes twice, and sets p.repeated.
func (p *problem) checkPoints() error {
	var seenX [256]bool
	var seen [256][256 / 8]byte // one bit for each point
	for i, x := range p.xs {
		y := p.ys[i]
		if int(x|y) >= p.f.Size() {
			return fmt.Errorf("list: point %d, (%d, %d), is not in GF(%d)", i, x, y, p.f.Size())
		}
		bit := byte(1) << (y % 8)
		if seen[x][y/8]&bit != 0 {
			return fmt.Errorf("list: point %d, (%d, %d), is given twice", i, x, y)
		}
		if seenX[x] && p.repeated < 0 {
			p.repeated = i
		}
		seenX[x] = true
		seen[x][y/8] |= bit
	}
	return nil
}

// chooseBackend returns the backend of the last option that has one, or else the default.
func chooseBackend(opts []Option) (kernels.Backend, error) {
	for _, opt := range slices.Backward(opts) {
		if opt.backend != nil {
			return *opt.backend, nil
		}
	}
	return kernels.Default()
}

// nearest returns the candidates that are within radius, in the order promised.
func (p *problem) nearest(candidates [][]byte, radius int) ([][]byte, error) {
	if p.err != nil {
		return nil, p.err
	}
	type hit struct {
		message []byte
		misses  int
	}
	var hits []hit
	values := make([]byte, len(p.xs))
	for _, message := range candidates {
		p.evaluate(values, message, p.xs)
		misses := 0
		for i, y := range p.ys {
			if values[i] != y {
				misses++
			}
		}
		if misses <= radius {
			hits = append(hits, hit{message, misses})
		}
	}
	slices.SortFunc(hits, func(a, b hit) int {
		return cmp.Or(cmp.Compare(a.misses, b.misses), bytes.Compare(a.message, b.message))
	})
	var messages [][]byte
	for _, h := range hits {
		messages = append(messages, h.message)
	}
	return messages, nil
}

func stopped(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("list: %w", err)
	}
	return nil
}
