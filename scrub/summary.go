package scrub

// The wording of a report's fields. It is released, flags and all. There are no decisions here, and no
// code reads this text.

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rsmend/rsmend/internal/words"
	"github.com/rsmend/rsmend/scrub/internal/header"
)

// summary returns Report.Summary.
func (v *verdict) summary(r *Report, o *Options) string {
	text := v.outcomeText(r, o)
	if v.onTrust {
		text += ", on trust where unchecked"
	}
	return text
}

func (v *verdict) outcomeText(r *Report, o *Options) string {
	switch v.outcome {
	case shardsOutOfReach:
		text := words.Counted(v.tally.outOfReach, "shard") + " out of reach"
		if v.tally.written > 0 {
			text += "; " + v.wrote() + " to the others"
		}
		return text
	case headerInRange:
		return "the files seem to start with a header that holds their number, which is not damage; " +
			"nothing was written. " + headerFlag(v.circumstances.start.header) + " leaves it out, " +
			"and --force takes it for data"
	case partStopped:
		return v.circumstances.stoppedPart.Summary
	case rangesRefused:
		return "bytes " + describe(r.Uncorrectable...) + "; " + v.adviceText()
	case shardOversized:
		return "either the extra bytes are junk or the other files are truncated; " + v.wrote() + ", and shortened nothing"
	case headerLost:
		return v.startless.Path + ": " + lostStartText(v.circumstances.start, o)
	case waitsForEarlierRanges:
		return "a file can be rebuilt only from its end; scrub the earlier ranges first"
	case needsAnotherPlace:
		return v.damagedShards() + "; --repair needs a place for each that cannot be rebuilt where it is"
	case repairableInOrder:
		return v.damagedShards() + "; --repair would write the repairs after those of the earlier ranges"
	case repairableNow:
		return v.damagedShards() + "; --repair would write the repairs"
	case allRepaired:
		return v.wrote() + " to " + words.Counted(v.tally.damaged, "shard")
	}
	return fmt.Sprintf("%s of each of %d shards", words.Counted(r.Length, "byte"), len(r.Shards))
}

func (v *verdict) adviceText() string {
	done := "nothing was written"
	if v.tally.written > 0 {
		done = v.wrote() + " elsewhere"
	}
	switch v.advice {
	case chooseExplanation:
		return done + ". If you know which shards are wrong, add the flags for that explanation; " +
			"--force takes the nearest codeword, which may be wrong"
	case dropStrict:
		return done + "; without --strict, what is unchecked would be rebuilt on trust"
	case suspectShortData:
		return done + ". Shards " + numbers(v.shortData, ", ") + " are short or absent, and were taken for zeros; " +
			"name any that have lost data with --suspect"
	case tryZeroPad:
		return done + "; if short or absent data files stand for zeros, use --zero-pad"
	case checkSettings:
		return "that is all of it, so check --data, --parity and the file names"
	case trySalvage:
		return done + "; --repair --salvage would repair the rest"
	}
	return done
}

func (v *verdict) wrote() string { return "wrote " + words.Counted(v.tally.written, "byte") }

func (v *verdict) damagedShards() string { return words.Counted(v.tally.damaged, "damaged shard") }

func lostStartText(start shardStart, o *Options) string {
	switch start.kind {
	case declaredHeader:
		return "a header cannot be rebuilt from parity; " +
			"put the right " + words.Counted(o.Header, "byte") + " in the file, and --repair will write the rest"
	case apparentHeader:
		return "a header cannot be rebuilt from parity, and the files seem to start with one; " +
			"put the right header in the file, and use " + headerFlag(start.header)
	}
	return "its first bytes are beyond repair; if they are a header, that cannot be rebuilt from parity"
}

func headerFlag(h header.Header) string {
	if !h.KnownFormat {
		return "--header SIZE"
	}
	return fmt.Sprint("--header ", h.Columns.Len())
}

// remedyFlags returns Remedy.Flags.
func remedyFlags(r Range, suspects []int) string {
	return fmt.Sprintf("--offset %d --length %d --suspect %s", r.Offset, r.Length, numbers(suspects, " --suspect "))
}

// temporaryJournalWarning returns Report.Warning.
func temporaryJournalWarning(path string, cause error) string {
	return fmt.Sprintf("the journal is in a temporary directory, as %s, because the usual one cannot be used: %v",
		path, cause)
}

func numbers(list []int, separator string) string {
	texts := make([]string, len(list))
	for i, n := range list {
		texts[i] = strconv.Itoa(n)
	}
	return strings.Join(texts, separator)
}
