package soft

// All of these change which frames are repaired, or what the checksum is asked. The command
//
//	go run -C bench ./cmd/soft
//
// counts the words that are lost on two channels, and the words of pure noise that are taken.

// tolerated is the chance of a wrong frame from noise, without a checksum. It is not measured but
// promised, by rsmend.Code.DecodeSoft. The command's count of noise would show it broken.
const tolerated = 1e-6

// ramps are taken in turn by a word's tiles of random trials. Measure by the command's count of
// lost words.
var ramps = [...]ramp{
	{middle: 14, width: 16},
	{middle: 9, width: 36},
	{middle: 15, width: 16},
}

// maxRejected is a bound on the memory for candidates that the checksum has refused. Past it, one
// that comes again only costs another call of the checksum.
const maxRejected = 1 << 12
