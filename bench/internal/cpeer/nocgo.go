//go:build !cgo || !unix

package cpeer

import "github.com/rsmend/rsmend"

// Libfec cannot be made without cgo.
type Libfec struct{}

// NewLibfec returns ErrMissing.
func NewLibfec(rsmend.Params) (*Libfec, error) { return nil, ErrMissing }

// Encode is never reached.
func (*Libfec) Encode([]byte) { panic(ErrMissing) }

// Decode is never reached.
func (*Libfec) Decode([]byte, []int32) int { panic(ErrMissing) }

// ISALCauchy returns ErrMissing.
func ISALCauchy([]byte, int, int) error { return ErrMissing }

// LibfecInt cannot be made without cgo.
type LibfecInt struct{}

// NewLibfecInt returns ErrMissing.
func NewLibfecInt(rsmend.Params) (*LibfecInt, error) { return nil, ErrMissing }

// Encode is never reached.
func (*LibfecInt) Encode([]int32) { panic(ErrMissing) }

// Decode is never reached.
func (*LibfecInt) Decode(_, _ []int32) int { panic(ErrMissing) }
