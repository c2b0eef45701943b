package mistake_test

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/scrub/internal/examine"
	"github.com/rsmend/rsmend/scrub/internal/mistake"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

const size = 64

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// find makes a sound 3+2 stripe of files named a to e, and asks why it was refused when some
// of those names were given with some layout.
func find(t *testing.T, names string, layout stored.Layout) error {
	codec, err := shard.New(3, 2)
	check(t, err)
	shards, err := codec.Split(rstest.NewRand(1).Bytes(3 * size))
	check(t, err)
	check(t, codec.Encode(shards))

	var given []stored.Shard
	for _, name := range names {
		given = append(given, stored.Shard{Name: string(name), Reader: bytes.NewReader(shards[name-'a']), Size: size})
	}
	stripe, err := stored.New(given, layout)
	check(t, err)
	all := stored.Interval{End: size}
	finder := mistake.NewFinder(stripe, all)
	check(t, finder.Note(&examine.Finding{Range: all, Refused: true}))
	return finder.Finish()
}

func TestEachMistakeHasItsType(t *testing.T) {
	for _, test := range []struct {
		names  string
		layout stored.Layout
		want   error
	}{
		{names: "abcde", layout: stored.Layout{Data: 3, Parity: 2}},
		{names: "abcde", layout: stored.Layout{Data: 2, Parity: 3}, want: &mistake.CountsError{Data: 3, Parity: 2}},
		{
			names:  "abcde",
			layout: stored.Layout{Data: 3, Parity: 2, Matrix: shard.Cauchy},
			want:   &mistake.SettingsError{Given: shard.Cauchy, Fits: shard.Vandermonde},
		},
		{
			names:  "adbce",
			layout: stored.Layout{Data: 3, Parity: 2},
			want:   &mistake.SettingsError{Misplaced: "b", Before: "d"},
		},
	} {
		if got := find(t, test.names, test.layout); !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s as %+v: got error %v, want %v", test.names, test.layout, got, test.want)
		}
	}
}

func TestTheCommandPutsInItsFlags(t *testing.T) {
	for want, err := range map[string]error{
		"the shards fit --data 3 --parity 2, not the reverse": &mistake.CountsError{Data: 3, Parity: 2},
		"the shards fit --matrix zfec, not vandermonde":       &mistake.SettingsError{Fits: shard.Zfec},

		"the files are out of order: they fit better with a and b swapped": &mistake.SwapError{First: "a", Second: "b"},
	} {
		want += "; nothing was written, and --force overrides this check"
		if got := cli.Message(err); got != want {
			t.Errorf("the command says %q, want %q", got, want)
		}
		if strings.Contains(err.Error(), "--") {
			t.Errorf("the library says %q, want no flag", err)
		}
		if !errors.Is(err, mistake.Err) {
			t.Errorf("%q does not match Err, and should", err)
		}
	}
}
