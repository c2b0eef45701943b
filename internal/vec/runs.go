package vec

// Moving runs of neighbouring lanes between rows and memory where they lie pitch
// bytes apart. These are plain Go on every backend. Each goes down the rows with
// the widest pieces that fit, after one check of the bounds.

import (
	"encoding/binary"
	"unsafe"
)

// fixedBytes are the pieces that the compiler copies with one load and one store.
type fixedBytes interface {
	[1]byte | [4]byte | [16]byte
}

// checkRuns is what makes the unchecked pointers below safe.
func checkRuns(rows []Row, lane, run int, memory []byte, pitch int) {
	need(min(lane, pitch, len(rows)-1), 0)
	need(Lanes, lane+run)
	need(len(memory), (len(rows)-1)*pitch+run)
}

// CopyRuns sets rows[i][lane:][:run] to src[i·pitch:][:run].
func CopyRuns(rows []Row, lane, run int, src []byte, pitch int) {
	checkRuns(rows, lane, run, src, pitch)
	switch {
	case run == Lanes:
		for i := range rows {
			rows[i] = Row(src[i*pitch:])
		}
	case run >= 16:
		copyPieces[[16]byte](rows, lane, run, src, pitch)
	case run >= 4:
		copyPieces[[4]byte](rows, lane, run, src, pitch)
	default:
		copyPieces[[1]byte](rows, lane, run, src, pitch)
	}
}

func copyPieces[P fixedBytes](rows []Row, lane, run int, src []byte, pitch int) {
	size := len(*new(P))
	for at := 0; at < run; at += size {
		at := min(at, run-size) // the last piece overlaps
		to := unsafe.Pointer(&rows[0][lane+at])
		from := unsafe.Pointer(&src[at])
		for i := range rows {
			*(*P)(unsafe.Add(to, i*Lanes)) = *(*P)(unsafe.Add(from, i*pitch))
		}
	}
}

// AddRuns adds rows[i][lane:][:run] to dst[i·pitch:][:run].
func AddRuns(dst []byte, pitch int, rows []Row, lane, run int) {
	checkRuns(rows, lane, run, dst, pitch)
	if run == Lanes {
		for i := range rows {
			AddRow((*Row)(dst[i*pitch:]), &rows[i])
		}
		return
	}
	// Pieces that overlapped would be added twice, so these get smaller instead.
	order := binary.NativeEndian
	for at := 0; at < run; {
		to := unsafe.Pointer(&dst[at])
		from := unsafe.Pointer(&rows[0][lane+at])
		left := run - at
		switch {
		case left >= 16:
			for i := range rows {
				d := (*[16]byte)(unsafe.Add(to, i*pitch))
				s := (*[16]byte)(unsafe.Add(from, i*Lanes))
				order.PutUint64(d[:], order.Uint64(d[:])^order.Uint64(s[:]))
				order.PutUint64(d[8:], order.Uint64(d[8:])^order.Uint64(s[8:]))
			}
			at += 16
		case left >= 4:
			for i := range rows {
				d := (*[4]byte)(unsafe.Add(to, i*pitch))
				s := (*[4]byte)(unsafe.Add(from, i*Lanes))
				order.PutUint32(d[:], order.Uint32(d[:])^order.Uint32(s[:]))
			}
			at += 4
		default:
			for i := range rows {
				*(*byte)(unsafe.Add(to, i*pitch)) ^= *(*byte)(unsafe.Add(from, i*Lanes))
			}
			at++
		}
	}
}
