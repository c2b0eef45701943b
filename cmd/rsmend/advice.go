package main

// The wording of what package guess finds.

import (
	"fmt"
	"strings"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/guess"
)

func captureAdvice(c guess.Capture) string {
	const hasMarkers = "the input has CCSDS markers"
	switch {
	case c.Depth > 0:
		return fmt.Sprintf("%s, and fits --cadu --code ccsds --interleave %d", hasMarkers, c.Depth)
	case c.FrameSize > 0:
		return fmt.Sprintf("%s, with frames of %d bytes between them, and is for --cadu", hasMarkers, c.FrameSize)
	}
	return "the input starts with a CCSDS marker, and seems to be for --cadu"
}

func fitAdvice(fits []guess.Fit) string {
	var choices []string
	for _, fit := range fits {
		choices = append(choices, flagsFor(fit))
	}
	return "the input does not fit these settings, but it fits " + strings.Join(choices, ", or ")
}

func flagsFor(fit guess.Fit) string {
	var flags []string
	if fit.Preset != "" {
		flags = append(flags, "--code "+fit.Preset)
	}
	if fit.Depth > 0 {
		flags = append(flags, fmt.Sprint("--interleave ", fit.Depth))
	}
	return strings.Join(flags, " ")
}
