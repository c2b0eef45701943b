package stream

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// An opening is the first bytes of an input that did not begin with a block that decodes. If it turns
// out to have no header at all, they may show why.
//
// The magic is "\x89RSMEND\n". A transfer in text mode leaves its letters, and spoils the byte on
// either side: it converts the line end, or takes 0x89 for a character.
type opening struct {
	bytes []byte // at most the size of a header
}

// keep copies the first bytes of the input, unless it has done so or they are gone.
func (o *opening) keep(window *input.Window) {
	if o.bytes == nil && window.Floor() == 0 {
		n := min(window.End(), block.HeaderSize)
		o.bytes = slices.Clone(window.Bytes(0, int(n)))
	}
}

// notAStream returns ErrFormat, with the cause if the opening shows it, or else with any detail.
func (o *opening) notAStream(detail string) error {
	if converted := o.convertedAsText(); converted != "" {
		detail = "it was one, but its " + converted + " converted as if it were text; copy it again in binary mode"
	}
	if detail == "" {
		return ErrFormat
	}
	return fmt.Errorf("%w: %s", ErrFormat, detail)
}

// convertedAsText returns the words for what a transfer in text mode has converted, or "".
func (o *opening) convertedAsText() string {
	const (
		firstByte = "\x89"
		letters   = "RSMEND"
		// The most that can stand for the first byte is a byte order mark, and U+FFFD in UTF-8.
		maxBefore = len("\xff\xfe" + "\xef\xbf\xbd")
	)
	if strings.HasPrefix(string(o.bytes), block.Magic) {
		return ""
	}
	text := strings.ReplaceAll(string(o.bytes), "\x00", "") // UTF-16 puts a zero beside each letter
	before, after, found := strings.Cut(text, letters)
	switch {
	case !found || before == "" || len(before) > maxBefore:
		return ""
	case before != firstByte:
		return "character set has been"
	case strings.HasPrefix(after, "\r"):
		return "line ends have been"
	}
	return ""
}
