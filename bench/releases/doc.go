// Package releases holds a seeded trial of the command against every released one: whatever an
// old release repairs rightly, the new one must, unless a listed rule refuses a real ambiguity.
// It builds the commits in .ci/released, so it needs the project's history.
//
//	go test -C bench -count=1 -v ./releases -args -seeds 5000 -first 100000
package releases
