package scrub_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

// scrubInParts scrubs from each offset to the next.
func (s *stripe) scrubInParts(t *testing.T, offsets ...int64) (parts []*scrub.Report) {
	t.Helper()
	for i := range len(offsets) - 1 {
		s.options.Offset = offsets[i]
		s.options.Length = offsets[i+1] - offsets[i]
		r, err := s.run(t.Context())
		check(t, err)
		parts = append(parts, r)
	}
	return parts
}

// mergeStored merges reports that have been through JSON, and whose summaries are replaced by a mark.
// If the result has the mark, Merge has taken a part for one that a header stopped.
func (s *stripe) mergeStored(t *testing.T, parts ...*scrub.Report) *scrub.Report {
	t.Helper()
	text, err := json.Marshal(parts)
	check(t, err)
	var stored []*scrub.Report
	check(t, json.Unmarshal(text, &stored))
	for _, part := range stored {
		part.Summary = partsSummary
	}
	merged, err := scrub.Merge(s.options, stored...)
	check(t, err)
	return merged
}

const partsSummary = "the summary of a part"

// addHeaders starts each shard with 8 bytes, of which the fifth is its number.
func (s *stripe) addHeaders() {
	for i, d := range s.disks {
		d.Bytes = append([]byte{'H', 'D', 'R', 0, byte(i), 0, 0, 0}, d.Bytes...)
	}
}

func TestMergeTellsCircumstancesFromTheFields(t *testing.T) {
	inSectors := []int64{0, sector, 2 * sector, 3 * sector}
	ruin := func(s *stripe, from, to int) {
		for i := range 3 {
			s.garble(i, from, to)
		}
	}
	for name, test := range map[string]struct {
		damage  func(*stripe)
		offsets []int64
		summary string // how it starts
	}{
		"a header in the range": {
			damage:  (*stripe).addHeaders,
			offsets: inSectors,
			summary: partsSummary,
		},
		"a header that starts before the range": {
			damage:  (*stripe).addHeaders,
			offsets: []int64{2, sector, 2 * sector},
			summary: partsSummary,
		},
		"a header that is lost": {
			damage: func(s *stripe) {
				s.addHeaders()
				s.options.Header = 8
				s.disks[1].Bytes = nil
			},
			offsets: inSectors,
			summary: partsSummary,
		},
		"a refusal": {
			damage:  func(s *stripe) { ruin(s, 0, 2*sector) },
			offsets: inSectors,
			summary: "bytes 0-8191;",
		},
		"a refusal as short as a header": {
			damage:  func(s *stripe) { ruin(s, 0, 100) },
			offsets: []int64{0, 100, sector},
			summary: "bytes 0-99;",
		},
		"an oversized shard": {
			damage:  func(s *stripe) { s.disks[2].Bytes = append(s.disks[2].Bytes, 0) },
			offsets: inSectors,
			summary: "either the extra bytes",
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := full(t, shard.Cauchy, 4, 2, 3*sector)
			s.options.Repair = false
			test.damage(s)
			merged := s.mergeStored(t, s.scrubInParts(t, test.offsets...)...)
			if merged.Status != scrub.Uncorrectable {
				t.Errorf("the status is %s, want %s", merged.Status, scrub.Uncorrectable)
			}
			if !strings.HasPrefix(merged.Summary, test.summary) {
				t.Errorf("the summary is %q, want one that starts with %q", merged.Summary, test.summary)
			}
		})
	}
}

func TestAHeaderStillShowsInAMergeOfMerges(t *testing.T) {
	s := full(t, shard.Cauchy, 4, 2, 3*sector)
	s.addHeaders()
	s.garble(1, sector+100, sector+200)
	parts := s.scrubInParts(t, 0, sector, 2*sector, 3*sector)
	merged := s.mergeStored(t, s.mergeStored(t, parts[:2]...), parts[2])
	if merged.Summary != partsSummary {
		t.Errorf("the summary is %q, want that of the part with the header", merged.Summary)
	}
}

func TestMergeMakesASummaryForALonePartWithNone(t *testing.T) {
	s := full(t, shard.Cauchy, 4, 2, sector)
	for i := range 3 {
		s.garble(i, 0, sector)
	}
	part := s.scrubInParts(t, 0, sector)[0]
	want := part.Summary
	part.Summary = ""

	merged, err := scrub.Merge(s.options, part)
	check(t, err)
	if merged.Status != scrub.Uncorrectable {
		t.Errorf("the status is %s, want %s", merged.Status, scrub.Uncorrectable)
	}
	if merged.Summary != want {
		t.Errorf("the summary is %q, want %q", merged.Summary, want)
	}
}

func TestMergedPartsAreLikeOneScrub(t *testing.T) {
	s := full(t, shard.Cauchy, 4, 3, 3*sector)
	s.options.Repair = false
	s.garble(0, sector-50, sector+50)
	s.disks[5].Bad = []int{1, 2}
	want := s.expect(t, scrub.Repairable, "").Lines()

	parts := s.scrubInParts(t, 0, sector, 2*sector, 3*sector)
	slices.Reverse(parts)
	if got := s.mergeStored(t, parts...).Lines(); !slices.Equal(got, want) {
		t.Errorf("merged, the report is %q, want %q", got, want)
	}
	_, err := scrub.Merge(s.options, parts[0], parts[2])
	expectMention(t, err, "do not follow one another")
}
