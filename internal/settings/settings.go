// Package settings holds the options that the public codecs have in common.
package settings

import (
	"fmt"
	"math"
	"runtime"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// Options are as the user gave them, until Resolve.
type Options struct {
	Backend    kernels.Backend
	HasBackend bool
	MaxErrors  int
	Workers    int // 0 means one per processor
	Sugiyama   bool
}

// Default returns the settings in force when the user gives none.
func Default() Options { return Options{MaxErrors: math.MaxInt, Workers: 1} }

// Resolve checks o and fills in the backend and the number of workers. Its
// error has no package prefix.
func (o *Options) Resolve() (err error) {
	switch {
	case o.MaxErrors < 0:
		return fmt.Errorf("WithMaxErrors(%d): the cap must not be negative", o.MaxErrors)
	case o.Workers < 0:
		return fmt.Errorf("WithConcurrency(%d): the number of goroutines must not be negative", o.Workers)
	case o.Workers == 0:
		o.Workers = runtime.GOMAXPROCS(0)
	}
	if o.HasBackend {
		return o.Backend.Check()
	}
	o.Backend, err = kernels.Default()
	return err
}

// Engine returns the options that concern the engine.
func (o Options) Engine() grs.Options {
	return grs.Options{ISA: vec.ISA(o.Backend), MaxErrors: o.MaxErrors, Sugiyama: o.Sugiyama}
}
