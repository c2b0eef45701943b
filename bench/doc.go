// Package bench compares rsmend with other libraries: its tests check that they
// give the same bytes, and its benchmarks time them side by side.
//
// A benchmark's name ends in /impl=NAME, a backend or a peer, so that
//
//	go test -run '^$' -bench Decode -count 6 | benchstat -col /impl -
//
// puts them in columns. The command in cmd/compare prints them all as ratios.
package bench
