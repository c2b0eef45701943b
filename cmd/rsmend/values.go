package main

// The types of flags. Each is a pflag.Value, and refuses what a person might mean in two ways.

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/text"
)

// A byteCount is a flag such as 4096, 64KiB or 1GB.
type byteCount int64

// maxByteCount is more than any data, and leaves room to add an offset and a length.
const maxByteCount = 1 << 60

var (
	// sizeSyntax leaves out what would be misread: a decimal comma, and a point with no unit,
	// which may separate thousands.
	sizeSyntax = regexp.MustCompile(`^(\d+|\d{1,3}(,\d{3})+)( ?[bB]|(\.\d+)? ?[a-zA-Z]{2,3})?$`)

	// bareUnit matches 64K, which is 65,536 to dd, and 64,000 to others.
	bareUnit = regexp.MustCompile(`^[\d.,]+ ?[kKmMgGtTpPeE]$`)
)

func (b *byteCount) Type() string   { return "size" }
func (b *byteCount) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *byteCount) Set(s string) error {
	s = strings.TrimSpace(s)
	if bareUnit.MatchString(s) {
		return fmt.Errorf("write %siB for powers of 1024, or %sB for powers of 1000", s, s)
	}
	n, err := humanize.ParseBytes(s)
	if err != nil || n > maxByteCount || !sizeSyntax.MatchString(s) {
		return errors.New("want a size such as 4096 or 64KiB, of at most 1EiB")
	}
	*b = byteCount(n)
	return nil
}

// An integer is a flag in decimal. A leading 0 does not mean octal, as it would with pflag's own.
type integer int

func intFlag(set *pflag.FlagSet, p *int, name, short string, value int, usage string) {
	*p = value
	set.VarP((*integer)(p), name, short, usage)
}

func (n *integer) Type() string   { return "int" }
func (n *integer) String() string { return strconv.Itoa(int(*n)) }

func (n *integer) Set(s string) error {
	x, err := parseInteger(s, strconv.IntSize)
	*n = integer(x)
	return err
}

// leadingZeros has the sign as its first group, and the digit after the zeros as its second.
var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*(\d)`)

// parseInteger also takes the prefixes 0x, 0o and 0b, and _ between digits.
func parseInteger(s string, bits int) (int64, error) {
	x, err := strconv.ParseInt(leadingZeros.ReplaceAllString(s, "$1$2"), 0, bits)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, errors.New("the number is too large")
	case strings.HasSuffix(s, "%"):
		return 0, errors.New("want a count, not a percentage")
	case err != nil:
		return 0, errors.New("want a whole number")
	}
	return x, nil
}

// An integerList is a flag that may be repeated, or list several integers.
type integerList []int

func (list *integerList) Type() string   { return "int" }
func (list *integerList) String() string { return joinNumbers(*list, " ") }

func (list *integerList) Set(s string) error {
	for item := range strings.FieldsFuncSeq(s, text.IsSeparator) {
		n, err := parseInteger(item, strconv.IntSize)
		if err != nil {
			return err
		}
		*list = append(*list, int(n))
	}
	return nil
}

// A seed is a flag of 32 bits.
type seed uint32

func (s *seed) Type() string   { return "int" }
func (s *seed) String() string { return fmt.Sprint(uint32(*s)) }

func (s *seed) Set(number string) error {
	n, err := parseInteger(number, 64)
	if err != nil {
		return err
	}
	if n < 0 || n > math.MaxUint32 {
		return errors.New("want a number from 0 to 4294967295")
	}
	*s = seed(n)
	return nil
}

// A polynomial is a flag in hex or decimal. A leading 0 does not mean octal.
type polynomial int

func (p *polynomial) Type() string { return "poly" }

func (p *polynomial) String() string {
	if *p == 0 {
		return ""
	}
	return fmt.Sprintf("%#x", int(*p))
}

func (p *polynomial) Set(s string) error {
	base := 10
	digits, hex := strings.CutPrefix(strings.ToLower(s), "0x")
	if hex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 16)
	if err != nil || n == 0 {
		return errors.New("want a polynomial such as 0x11d or 285")
	}
	*p = polynomial(n)
	return nil
}

// A duration is a positive flag such as 100ms or 2s. It is 0 if it was not given.
type duration time.Duration

func (d *duration) Type() string { return "time" }

func (d *duration) String() string {
	if *d == 0 {
		return "" // so that the help shows no default
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(s string) error {
	t, err := time.ParseDuration(s)
	if err != nil || t <= 0 {
		return errors.New("want a time such as 100ms or 2s")
	}
	*d = duration(t)
	return nil
}

// A fraction is a flag such as 0.01 or 1%.
type fraction float64

func (f *fraction) Type() string   { return "fraction" }
func (f *fraction) String() string { return strconv.FormatFloat(float64(*f), 'g', -1, 64) }

func (f *fraction) Set(s string) error {
	number, percent := strings.CutSuffix(s, "%")
	x, err := strconv.ParseFloat(number, 64)
	if percent {
		x /= 100
	}
	inRange := x >= 0 && x <= 1 // as NaN is not
	if err != nil || !inRange {
		return errors.New("want a fraction from 0 to 1, or from 0% to 100%")
	}
	*f = fraction(x)
	return nil
}

// A percentage is a flag such as 5 or 2.5%.
type percentage float64

func (p *percentage) Type() string   { return "percent" }
func (p *percentage) String() string { return strconv.FormatFloat(float64(*p), 'g', -1, 64) }

func (p *percentage) Set(s string) error {
	x, err := strconv.ParseFloat(strings.TrimSuffix(s, "%"), 64)
	inRange := x > 0 && x <= 100 // as NaN is not
	if err != nil || !inRange {
		return errors.New("want a percentage above 0, and at most 100")
	}
	*p = percentage(x)
	return nil
}
