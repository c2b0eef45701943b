// Package guess finds the settings that a sample of an input fits, once the user's have failed.
//
// It only advises. Nothing is ever decoded with settings that were guessed.
package guess

import "github.com/rsmend/rsmend/internal/cadu"

// A Sample is a writer that keeps the start of what it is given. The zero value is empty.
type Sample struct{ bytes []byte }

func (s *Sample) Write(p []byte) (int, error) {
	room := sampleSize - len(s.bytes)
	s.bytes = append(s.bytes, p[:min(len(p), room)]...)
	return len(p), nil
}

// Hopeless reports whether so many words fail that the settings are the likely fault.
func Hopeless(words, failed int64) bool {
	return words > 0 && 100*failed >= hopelessPercent*words
}

// A Capture is what the markers in a sample say about its frames.
type Capture struct {
	FrameSize int // the bytes between markers; 0 if that is not known
	Depth     int // the interleave at which the code of CCSDS has such frames; 0 if there is none
}

// Capture reports whether the sample has the markers of CCSDS.
func (s *Sample) Capture() (capture Capture, ok bool) {
	const ccsdsWord = 255
	capture.FrameSize, ok = cadu.Spacing(s.bytes)
	if capture.FrameSize%ccsdsWord == 0 {
		capture.Depth = capture.FrameSize / ccsdsWord
	}
	return capture, ok
}
