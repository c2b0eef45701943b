package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A byteCount is a flag such as 4096, 64KiB or 1GB.
type byteCount int64

const maxByteCount = 1 << 60

func (b *byteCount) Type() string   { return "size" }
func (b *byteCount) String() string { return strconv.FormatInt(int64(*b), 10) }

// sizeSyntax leaves out what would be misread: a decimal comma, and a point with
// no unit, which may separate thousands.
var sizeSyntax = regexp.MustCompile(`^(\d+|\d{1,3}(,\d{3})+)( ?[bB]|(\.\d+)? ?[a-zA-Z]{2,3})?$`)

var bareUnit = regexp.MustCompile(`^[\d.,]+ ?[kKmMgGtTpPeE]$`)

func (b *byteCount) Set(s string) error {
	s = strings.TrimSpace(s)
	// To dd, 64K is 65,536, and to others it is 64,000.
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

// An integer is a flag in decimal. A leading 0 does not mean octal.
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

var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*(\d)`)

// An integers is a flag that may be repeated, or list several.
type integers []int

func (list *integers) Type() string   { return "int" }
func (list *integers) String() string { return strings.Trim(fmt.Sprint(*list), "[]") }

func (list *integers) Set(s string) error {
	for word := range strings.FieldsFuncSeq(s, isSeparator) {
		var n integer
		if err := n.Set(word); err != nil {
			return err
		}
		*list = append(*list, int(n))
	}
	return nil
}

// isSeparator reports whether r stands between the items of a list, or around it.
func isSeparator(r rune) bool { return strings.ContainsRune(`,;[](){}"`, r) || unicode.IsSpace(r) }

// A duration is a positive flag such as 100ms or 2s.
type duration time.Duration

func (d *duration) Type() string   { return "time" }
func (d *duration) String() string { return strings.TrimPrefix(time.Duration(*d).String(), "0s") }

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
	if inRange := x >= 0 && x <= 1; err != nil || !inRange {
		return errors.New("want a fraction from 0 to 1, or from 0% to 100%")
	}
	*f = fraction(x)
	return nil
}

// reportFlags say how much a command tells, and in what form.
type reportFlags struct {
	json  bool
	quiet bool
}

func (f *reportFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "report in JSON")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "show no progress, and mention only what is left wrong")
}

func registerConcurrency(cmd *cobra.Command, n *int) {
	intFlag(cmd.Flags(), n, "concurrency", "j", 0, "cores to use (default all)")
}

func registerDirect(cmd *cobra.Command, direct *bool, usual bool) {
	cmd.Flags().BoolVar(direct, "direct", usual, "read the disk, not the page cache")
}

// refuseFlags returns an error if the user set one of the flags.
func refuseFlags(cmd *cobra.Command, reason string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return usageError(cmd, fmt.Errorf("--%s %s", name, reason))
		}
	}
	return nil
}
