package releases

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/stream"
)

// recordSize is that of the numbered lines that make up the data, by which a salvage is scored.
const recordSize = 16

// A series is streams joined end to end.
type series struct {
	data, stored []byte
	edges        []int // of the blocks that were flushed, and of the streams
	starts       []int // of the streams
	scenario     string
}

func newSeries(t *testing.T, rng rstest.Rand) *series {
	s := &series{edges: []int{0}}
	var data []byte
	var flushes []int
	parity := stream.DefaultParity
	for i := range 1 + rng.IntN(3) {
		switch kind := rng.IntN(6); {
		case i > 0 && kind < 2: // the same again
		case i > 0 && kind == 2 && flushes != nil: // a twin
			data = append(data[:flushes[0]:flushes[0]], records(i, anySize(rng, 5000))...)
			flushes = flushes[:1]
		default:
			data, flushes = newData(rng, i)
			parity = []int{32, 32, 32, 8, 128}[rng.IntN(5)]
		}
		s.add(t, data, flushes, parity)
	}
	return s
}

func newData(rng rstest.Rand, number int) (data []byte, flushes []int) {
	switch kind := rng.IntN(40); {
	case kind == 0:
		data = records(number, 300_000+rng.IntN(200_000)) // two or three blocks
	case kind < 4:
	default:
		data = records(number, anySize(rng, 40_000))
	}
	for at := 0; at < len(data) && rng.IntN(3) == 0; flushes = append(flushes, at) {
		at += recordSize * anySize(rng, (len(data)-at)/recordSize)
	}
	return data, flushes
}

func records(number, count int) (data []byte) {
	for i := range count {
		data = fmt.Appendf(data, "%d row %09d\n", number, i)
	}
	return data
}

func (s *series) add(t *testing.T, data []byte, flushes []int, parity int) {
	s.starts = append(s.starts, len(s.stored))
	out := bytes.NewBuffer(s.stored)
	w, err := stream.NewWriter(out, stream.WithParity(parity))
	check(t, err)
	done := 0
	for _, at := range flushes {
		_, err = w.Write(data[done:at])
		check(t, err)
		check(t, w.Flush())
		done, s.edges = at, append(s.edges, out.Len())
	}
	_, err = w.Write(data[done:])
	check(t, err)
	check(t, w.Close())
	s.data, s.stored = append(s.data, data...), out.Bytes()
	s.edges = append(s.edges, len(s.stored))
	s.scenario += fmt.Sprintf("%d bytes at parity %d, flushed at %v; ", len(data), parity, flushes)
}

func streamTasks(t *testing.T, rng rstest.Rand, _ []command) []task {
	s := newSeries(t, rng)
	damaged, scenario := s.stored, fmt.Sprint(s.scenario, "edges ", s.edges)
	for range 1 + rng.IntN(4)/3 {
		var how string
		damaged, how = damage(rng, damaged, s.edges, rng.IntN(ways))
		scenario += how
	}
	input := files{"s": damaged}
	salvage := []string{"decode", "--salvage", "s", "-o", "out"}
	rule := func(now outcome, again func(...string) outcome) string {
		// Whatever is refused for having two explanations, salvage must still deliver.
		if now.status != 1 || !again(salvage...).holds(files{"out": s.data}) {
			return ""
		}
		if strings.Contains(now.output, "much of a stream comes twice") && strings.Contains(scenario, "repeated") {
			return "a long overlap"
		}
		if s.roomForATwin(now.output) {
			return "room for a twin"
		}
		return ""
	}
	return []task{
		{
			scenario: scenario, files: input, rule: rule,
			args:  []string{"decode", "s", "-o", "out"},
			score: succeedsWith(files{"out": s.data}), best: 1,
		},
		{
			scenario: scenario, files: input, rule: rule,
			args: []string{"repair", "s"}, skip: []string{"0b307f5"},
			score: succeedsWith(files{"s": s.stored}), best: 1,
		},
		{scenario: scenario, files: input, args: salvage, score: s.recordsIn, best: len(s.data) / recordSize, rule: s.twinRule},
	}
}

var unrecognized = regexp.MustCompile(`not part of any stream.*\(input bytes (\d+) to (\d+)\)`)

// roomForATwin reports whether a message is about bytes within a stream that are enough to have been
// its end, and then all that it has had so far once more.
func (s *series) roomForATwin(message string) bool {
	const emptyBlock = 128
	match := unrecognized.FindStringSubmatch(message)
	if match == nil {
		return false
	}
	from, _ := strconv.Atoi(match[1])
	last, _ := strconv.Atoi(match[2])
	next, atAJoin := slices.BinarySearch(s.starts, from)
	return !atAJoin && from < len(s.stored) && last+1-from >= from-s.starts[next-1]+emptyBlock
}

// twinRule allows a salvage to give identical streams once, if it says so and lacks no record.
func (s *series) twinRule(now outcome, _ func(...string) outcome) string {
	if strings.Contains(now.output, "two identical streams") && len(countRecords(now.files["out"])) == len(countRecords(s.data)) {
		return "an overlap"
	}
	return ""
}

// recordsIn counts the records that a salvage has kept. One that the data has twice may count twice.
func (s *series) recordsIn(o outcome) (kept int) {
	if bytes.Equal(o.files["out"], s.data) {
		return len(s.data) / recordSize
	}
	found := countRecords(o.files["out"])
	for r, times := range countRecords(s.data) {
		kept += min(times, found[r])
	}
	return kept
}

type record [recordSize]byte

func countRecords(b []byte) map[record]int {
	counts := make(map[record]int, len(b)/recordSize)
	for line := range bytes.Lines(b) {
		line = line[max(0, len(line)-recordSize):]
		if len(line) == recordSize && !bytes.Contains(line, []byte{0}) {
			counts[record(line)]++
		}
	}
	return counts
}
