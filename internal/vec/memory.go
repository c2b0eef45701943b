package vec

// Views of memory, and questions about it. None of these is a kernel.

import (
	"encoding/binary"
	"unsafe"
)

// Bytes returns the memory of rows.
func Bytes(rows []Row) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows)*Lanes)
}

// Memory returns the bytes of symbols, in the processor's order.
func Memory(symbols []uint16) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(symbols))), 2*len(symbols))
}

// NewRows returns zeroed rows that each fill a cache line.
func NewRows(n int) []Row {
	memory := make([]byte, (n+1)*Lanes)
	skip := -uintptr(unsafe.Pointer(&memory[0])) % Lanes // to the next multiple
	return unsafe.Slice((*Row)(memory[skip:]), n)
}

// Resize returns *rows with length n and arbitrary contents.
func Resize(rows *[]Row, n int) []Row {
	if cap(*rows) < n {
		*rows = NewRows(n)
	}
	*rows = (*rows)[:n]
	return *rows
}

// Overlap reports whether a and b share a byte: whether each starts no later than the other's last.
func Overlap(a, b []byte) bool {
	return len(a) > 0 && len(b) > 0 &&
		uintptr(unsafe.Pointer(&a[0])) <= uintptr(unsafe.Pointer(&b[len(b)-1])) &&
		uintptr(unsafe.Pointer(&b[0])) <= uintptr(unsafe.Pointer(&a[len(a)-1]))
}

// Ascending reports whether runs of size bytes from the start of each slice lie one
// after another in memory. It is a quick proof that none overlap.
func Ascending(slices [][]byte, size int) bool {
	var end uintptr
	for _, s := range slices {
		if cap(s) < size {
			continue
		}
		start := uintptr(unsafe.Pointer(unsafe.SliceData(s)))
		if start < end {
			return false
		}
		end = start + uintptr(size)
	}
	return true
}

// Address returns where a slice starts, for putting slices in order.
func Address(s []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(s))) }

// SkipWithin returns a multiple of 8, or the length, before which each 8 bytes of b have only
// allowed bits. It stops less than 64 bytes short.
func SkipWithin(b []byte, allowed uint64) int {
	if ^allowed == 0 {
		return len(b)
	}
	order := binary.NativeEndian
	at := 0
	for ; len(b)-at >= 64; at += 64 {
		w := (*[64]byte)(b[at:])
		all := order.Uint64(w[:]) | order.Uint64(w[8:]) | order.Uint64(w[16:]) | order.Uint64(w[24:]) |
			order.Uint64(w[32:]) | order.Uint64(w[40:]) | order.Uint64(w[48:]) | order.Uint64(w[56:])
		if all&^allowed != 0 {
			break
		}
	}
	return at
}
