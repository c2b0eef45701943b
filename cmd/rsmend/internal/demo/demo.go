// Package demo encodes some data, damages it and decodes it, all in memory. It can then time that
// decoding, and draw the data before and after.
package demo

import (
	"bytes"
	"errors"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/cmd/rsmend/internal/noise"
	"github.com/rsmend/rsmend/kernels"
)

// The code is RS(255,223), which repairs 16 errors in a word.
const (
	N = 255
	K = 223
)

// A Demo is that code, on one backend.
type Demo struct{ code *rsmend.Code }

// New returns a Demo on the default backend, or on the one that an option chooses.
func New(opts ...rsmend.Option) (*Demo, error) {
	code, err := rsmend.New(rsmend.Params{N: N, K: K}, opts...)
	if err != nil {
		return nil, err
	}
	return &Demo{code}, nil
}

// Backend returns the backend that d runs on.
func (d *Demo) Backend() kernels.Backend { return d.code.Backend() }

// A Trial is the outcome of damaging a subject and decoding it.
type Trial struct {
	Stats     rsmend.Stats
	Identical bool // the decoded words are those that were sent, whatever Stats says

	code             *rsmend.Code
	subject          Subject
	damaged, decoded []byte // whole codewords
}

// Run puts so many errors, from 0 to N, in every codeword of a subject. They are the same every time.
func (d *Demo) Run(subject Subject, errorsPerWord int) (*Trial, error) {
	padding := make([]byte, (K-len(subject.data)%K)%K)
	sent, err := d.code.AppendFrames(nil, append(subject.data, padding...))
	if err != nil {
		return nil, err
	}

	t := &Trial{code: d.code, subject: subject, damaged: bytes.Clone(sent)}
	source := noise.Source{Seed: 1, SymbolBits: 8}
	source.InEveryWord(noise.Frame{WordSize: N, Depth: 1}, errorsPerWord).Apply(t.damaged)

	t.decoded = bytes.Clone(t.damaged)
	t.Stats, err = d.decode(t.decoded)
	if err != nil {
		return nil, err
	}
	t.Identical = bytes.Equal(t.decoded, sent)
	return t, nil
}

// decode does not count words that are beyond repair as an error.
func (d *Demo) decode(words []byte) (rsmend.Stats, error) {
	stats, err := d.code.DecodeBatch(words, nil, nil)
	if errors.Is(err, rsmend.ErrUncorrectable) {
		return stats, nil
	}
	return stats, err
}
