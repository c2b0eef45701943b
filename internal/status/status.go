// Package status has the five states in which a check can leave some data, their order, and
// the exit status for each. The Status types of packages par2 and scrub have the same values.
package status

import "slices"

// A Status is the "status" of a JSON report.
type Status string

// The statuses, from best to worst.
const (
	Clean         Status = "clean"
	Repaired      Status = "repaired"
	Repairable    Status = "repairable"    // damage was found, and not repaired
	Uncorrectable Status = "uncorrectable" // some is beyond repair, or in doubt
	Failed        Status = "failed"        // the check itself could not be done
)

// All lists the statuses from best to worst.
var All = [...]Status{Clean, Repaired, Repairable, Uncorrectable, Failed}

// Worse returns the worse of two statuses. S is Status, or a public type with its values.
func Worse[S ~string](a, b S) S {
	if rank(Status(b)) > rank(Status(a)) {
		return b
	}
	return a
}

func rank(s Status) int { return slices.Index(All[:], s) }

// Exit returns the exit status of a command that ends in s.
func (s Status) Exit() int {
	switch s {
	case Clean, Repaired:
		return 0
	case Uncorrectable:
		return 1
	case Repairable:
		return 3
	}
	return 2
}
