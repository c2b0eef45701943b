package block

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"
)

// pieceCheck depends on the block's digest and the piece's number, so that an intact piece
// from somewhere else, or a run of zeros, fails it.
func pieceCheck(piece []byte, digest uint64, i int) uint32 {
	return uint32(xxh3.Hash(piece)) ^ uint32(digest) ^ uint32(i)
}

// checkErrors returns how many bytes of check are not what piece i calls for.
func checkErrors(piece, check []byte, digest uint64, i int) int {
	wrong := 0
	difference := pieceCheck(piece, digest, i) ^ binary.LittleEndian.Uint32(check)
	for ; difference != 0; difference >>= 8 {
		if byte(difference) != 0 {
			wrong++
		}
	}
	return wrong
}

// PassesCheck reports whether stored, which is a piece followed by its check, is piece i of
// the block with that digest.
func PassesCheck(stored []byte, digest uint64, i int) bool {
	width := len(stored) - CheckSize
	return checkErrors(stored[:width], stored[width:], digest, i) == 0
}
