package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"os"

	"github.com/rsmend/rsmend/internal/status"
	"github.com/rsmend/rsmend/internal/words"
)

// statusCounts are how many reports have each status. Only those that occur are keys.
type statusCounts map[status.Status]int

// countReports reads the reports themselves, since not every runner returns the counters.
func countReports(path string) (statusCounts, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read
	counts := statusCounts{}
	reports := json.NewDecoder(bufio.NewReader(f))
	for reports.More() {
		var r struct{ Status status.Status }
		if err := reports.Decode(&r); err != nil {
			return nil, err
		}
		counts[cmp.Or(r.Status, status.Failed)]++ // one with an error has no status
	}
	return counts, nil
}

func (counts statusCounts) worst() status.Status {
	worst := status.Clean
	for s := range counts {
		worst = status.Worse(worst, s)
	}
	return worst
}

// summary returns, say, "3 stripes, 2 clean, 1 repaired".
func (counts statusCounts) summary() string {
	total := 0
	details := ""
	for _, s := range status.All {
		if counts[s] > 0 {
			total += counts[s]
			details += fmt.Sprintf(", %s %s", words.Comma(counts[s]), s)
		}
	}
	return words.Counted(total, "stripe") + details
}
