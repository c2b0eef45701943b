package stored

import (
	"fmt"
	"strings"

	"github.com/rsmend/rsmend/internal/disk"
	"github.com/rsmend/rsmend/internal/interval"
)

// Sector is the unit in which a shard is unreadable, and in which damage is refused.
const Sector = disk.Sector

// An Interval is some bytes of a shard, or the same bytes of each. Offsets count from the shard's
// first byte, even if that belongs to a header.
type Interval = interval.Interval[int64]

// Describe lists the first few intervals for people, each with its last byte: "0-4095, 8192-8199".
func Describe(list ...Interval) string {
	const shown = 8
	var texts []string
	for _, r := range list[:min(len(list), shown)] {
		texts = append(texts, fmt.Sprintf("%d-%d", r.Start, r.End-1))
	}
	if len(list) > shown {
		last := list[len(list)-1]
		texts = append(texts, fmt.Sprintf("and %d more up to %d", len(list)-shown, last.End-1))
	}
	return strings.Join(texts, ", ")
}
