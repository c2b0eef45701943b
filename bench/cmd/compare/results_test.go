package main

import (
	"strings"
	"testing"
)

func TestRatiosAreTakenWithinARound(t *testing.T) {
	var r results
	for _, speeds := range [][2]string{{"10", "1000"}, {"20", "3000"}, {"5", "1234.5"}} {
		round := "BenchmarkA/n=1/impl=peer-2 1 9000000 ns/op " + speeds[0] + " MB/s\n" +
			"BenchmarkA/n=1/impl=avx2-gfni-2 1 9000000 ns/op " + speeds[1] + " MB/s\nBenchmarkB-2 1 2500 ns/op\nPASS\n"
		if err := r.addRound(strings.NewReader(round)); err != nil {
			t.Fatal(err)
		}
	}
	want := "\n| A, MB/s | peer | avx2-gfni |\n|---|--:|--:|\n| n=1 | 10 | 1230 (150×) |\n" +
		"\n| B, µs | rsmend |\n|---|--:|\n|  | 2.5 |\n"
	if got := r.tables(); got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}
