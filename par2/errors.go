package par2

import (
	"errors"
	"fmt"

	"github.com/rsmend/rsmend/internal/grs"
	"github.com/rsmend/rsmend/par2/internal/recovery"
)

// ErrFormat reports a file that is not a PAR2 set, or a set that breaks the rules or the limits.
var ErrFormat = errors.New("not a valid PAR2 set")

// ErrUncorrectable reports a set that has lost the list of its files, in every copy. It is
// the same value as in the other packages.
var ErrUncorrectable = grs.ErrUncorrectable

// Why a file cannot be protected or repaired. Each follows the file's name, in an error or a report.
var (
	errBadSectors = errors.New("it has sectors that cannot be read")
	errOnlyListed = errors.New("the set only lists it, and has no slices of it")
	errUnsafeName = errors.New("its name would lead out of the set's directory")
	errNameTaken  = errors.New("another file of the set has its name")
	errLink       = errors.New("it is a symbolic link")
	errLinkAbove  = errors.New("something else has the name of its directory")
)

// A set has far fewer, but nothing stops the names of several volumes from promising the same ones.
var errTooManyPromised = fmt.Errorf("the names of the damaged volumes promise more than %d recovery slices in all",
	recovery.MaxSums)
