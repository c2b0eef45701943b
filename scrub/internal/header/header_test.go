package header_test

import (
	"testing"

	"github.com/rsmend/rsmend/scrub/internal/header"
	"github.com/rsmend/rsmend/scrub/internal/stored"
)

func TestFind(t *testing.T) {
	for name, test := range map[string]struct {
		start []string      // of 2 data shards and 2 of parity
		want  header.Header // zero for none
	}{
		// n−1 = 00000011, k−1 = 01, a padding of 1, the number, and three zeros.
		"zfec's": {
			start: []string{"\x03\x60x", "\x03\x68y", "\x03\x70z", "\x03\x78w"},
			want:  header.Header{Columns: stored.Interval{Start: 0, End: 2}, KnownFormat: true},
		},
		"zfec's, with one damaged": {
			start: []string{"\x03\x60x", "???", "\x03\x70z", "\x03\x78w"},
			want:  header.Header{Columns: stored.Interval{Start: 0, End: 2}, KnownFormat: true},
		},
		"a number, with one shard missing": {
			start: []string{"HD0q", "", "HD2e", "HD3k"},
			want:  header.Header{Columns: stored.Interval{Start: 2, End: 3}},
		},
		"a count with no shared byte beside it": {start: []string{"q0w", "e1r", "t2y", "u3i"}},
		"too few shards to show a count":        {start: []string{"HD0", "", "", "HD3"}},
	} {
		var start [][]byte
		for _, text := range test.start {
			start = append(start, []byte(text))
		}
		got, found := header.Find(start, 2)
		if got != test.want {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
		if want := test.want != (header.Header{}); found != want {
			t.Errorf("%s: found is %v, want %v", name, found, want)
		}
	}
}
