package format

// The kinds of packet, and the bodies of those that describe a set.
//
// To support another kind, name it below, give it a row in fileKinds or setKinds, and add what it
// says to FileDesc or Set. Nothing else lists the kinds. Because of its row, a packet is held in
// memory, restored by a vote, read only if it is sound and of the right set, and written to every
// volume that is mended. Without a row, it is only carried over: see Inventory.UnknownPackets.
//
// A row stands for one packet for each file, or one for the set. Of several, the last is taken,
// and the others are not written again. TestEveryKindIsWellFormed tries every row.

import (
	"crypto/md5"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Kind is what the specification calls the type of a packet.
type Kind string

// KindPrefix begins every kind of the specification's.
const KindPrefix = "PAR 2.0\x00"

// The kinds that are understood.
const (
	MainKind      Kind = KindPrefix + "Main\x00\x00\x00\x00"
	RecoveryKind  Kind = KindPrefix + "RecvSlic"
	fileDescKind  Kind = KindPrefix + "FileDesc"
	checksumsKind Kind = KindPrefix + "IFSC\x00\x00\x00\x00"
	creatorKind   Kind = KindPrefix + "Creator\x00"
)

// A fileKind is a kind of packet that is about one file, whose ID begins the body.
type fileKind struct {
	kind Kind

	// ifLost is the error if a file has no such packet, or nil if it can do without.
	ifLost error

	// read adds to f what the rest of the body says. That is untrusted, and may have any length.
	// An error rejects the whole set.
	read func(s *Set, f *FileDesc, rest []byte) error

	// write returns the rest of the body for a new set, or nil if f is to have no such packet.
	write func(f *FileDesc) []byte
}

// fileKinds are read and written in this order, for each file.
var fileKinds = []fileKind{
	{kind: fileDescKind, read: readFileDesc, write: writeFileDesc, ifLost: LostError("one file's description")},
	{kind: checksumsKind, read: readChecksums, write: writeChecksums},
}

// A setKind is a kind of packet that is about the whole set. A set can do without any of them.
type setKind struct {
	kind Kind

	// read adds to s what an untrusted body says.
	read func(s *Set, body []byte)

	// write returns the body for a set that has no such packet yet, or nil if it is to have none.
	write func(s *Set) []byte
}

// setKinds end each volume, in this order. In a new set they must come to less than maxClosingBytes.
var setKinds = []setKind{
	{kind: creatorKind, read: readCreator, write: writeCreator},
}

func (k Kind) isAboutFile() bool {
	return slices.ContainsFunc(fileKinds, func(row fileKind) bool { return row.kind == k })
}

func (k Kind) isAboutSet() bool {
	return slices.ContainsFunc(setKinds, func(row setKind) bool { return row.kind == k })
}

func (k Kind) describes() bool { return k == MainKind || k.isAboutFile() || k.isAboutSet() }

// The offsets in the body of the main packet.
const (
	mainCountAt = 8
	mainFilesAt = 12
)

var errBadMain = errors.New("the main packet is malformed, or its slices are larger than 4 GiB")

// A mainBody is the main packet's body, once it has been checked.
type mainBody struct {
	sliceSize int64
	files     []Digest
	sliced    int // so many of the files, from the first on, have slices
}

func readMain(body []byte) (mainBody, error) {
	if len(body) < mainFilesAt || (len(body)-mainFilesAt)%md5.Size != 0 {
		return mainBody{}, errBadMain
	}
	var files []Digest
	for id := range slices.Chunk(body[mainFilesAt:], md5.Size) {
		files = append(files, Digest(id))
	}
	sliceSize := le.Uint64(body)
	sliced := le.Uint32(body[mainCountAt:])
	if !ValidSliceSize(int64(sliceSize)) || sliced > uint32(len(files)) {
		return mainBody{}, errBadMain
	}
	return mainBody{sliceSize: int64(sliceSize), files: files, sliced: int(sliced)}, nil
}

func writeMain(s *Set) []byte {
	var sliced, unsliced []byte
	for _, f := range s.Files {
		if f.Sliced {
			sliced = append(sliced, f.ID[:]...)
		} else {
			unsliced = append(unsliced, f.ID[:]...)
		}
	}
	var start [mainFilesAt]byte
	le.PutUint64(start[:], uint64(s.SliceSize))
	le.PutUint32(start[mainCountAt:], uint32(len(sliced)/md5.Size))
	return slices.Concat(start[:], sliced, unsliced)
}

// The offsets in a file's description, after its ID.
const (
	headSumAt = 16
	sizeAt    = 32
	nameAt    = 40
)

var errBadFileDesc = fmt.Errorf("a file's description is malformed, or its name is longer than %d bytes", MaxName)

func readFileDesc(_ *Set, f *FileDesc, rest []byte) error {
	if len(rest) < nameAt || len(rest) > nameAt+MaxName {
		return errBadFileDesc
	}
	size := le.Uint64(rest[sizeAt:])
	if size > MaxSlices*MaxSliceSize {
		return errBadFileDesc
	}
	f.Sum = Digest(rest)
	f.HeadSum = Digest(rest[headSumAt:])
	f.Size = int64(size)
	f.Name = strings.TrimRight(string(rest[nameAt:]), "\x00")
	return nil
}

func writeFileDesc(f *FileDesc) []byte {
	rest := make([]byte, nameAt+len(f.Name))
	copy(rest, f.Sum[:])
	copy(rest[headSumAt:], f.HeadSum[:])
	le.PutUint64(rest[sizeAt:], uint64(f.Size))
	copy(rest[nameAt:], f.Name)
	return rest
}

// readChecksums passes over a list of the wrong length. The file's own MD5 is enough to go on.
func readChecksums(s *Set, f *FileDesc, rest []byte) error {
	if int64(len(rest)) == checksumSize*s.SlicesOf(f) {
		f.Checksums = rest
	}
	return nil
}

func writeChecksums(f *FileDesc) []byte {
	if !f.HasChecksums() {
		return nil
	}
	return f.Checksums
}

// ourCreator is the body of the creator packets that are written here.
const ourCreator = "Created by rsmend"

func readCreator(s *Set, body []byte) { s.Ours = strings.HasPrefix(string(body), ourCreator) }
func writeCreator(*Set) []byte        { return []byte(ourCreator) }
