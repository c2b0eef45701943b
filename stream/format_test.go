package stream

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/stream/internal/block"
)

// The functions named spec are a second encoder, written from
// docs/stream-format.md. They share no code with the package.

func specMultiply(a, b byte) (product byte) {
	for ; b != 0; b >>= 1 {
		product ^= a * (b & 1)
		a = a<<1 ^ 0x1d*(a>>7)
	}
	return product
}

// specCode returns a function that appends parity bytes to a message.
func specCode(parity int) func(message []byte) []byte {
	generator := []byte{1}
	for root := byte(1); len(generator) <= parity; root = specMultiply(root, 2) {
		generator = append(generator, 0)
		for i := len(generator) - 1; i > 0; i-- {
			generator[i] ^= specMultiply(generator[i-1], root)
		}
	}
	var multiples [256][]byte
	for x := range multiples {
		for _, g := range generator {
			multiples[x] = append(multiples[x], specMultiply(g, byte(x)))
		}
	}
	return func(message []byte) []byte {
		word := append(bytes.Clone(message), make([]byte, parity)...)
		for i := range message {
			for j, m := range multiples[word[i]] {
				word[i+j] ^= m
			}
		}
		copy(word, message)
		return word
	}
}

var specHeaderCode = specCode(16)

func specPieces(data []byte, parity int, digest uint64) (pieces [][]byte) {
	if len(data) == 0 {
		return nil
	}
	columns := (len(data) + 254 - parity) / (255 - parity)
	dataRows := (len(data) + columns - 1) / columns
	matrix := make([]byte, (dataRows+parity)*columns)
	copy(matrix, data)
	code := specCode(parity)
	message := make([]byte, dataRows)
	for c := range columns {
		for r := range message {
			message[r] = matrix[r*columns+c]
		}
		for r, b := range code(message) {
			matrix[r*columns+c] = b
		}
	}
	for r := range dataRows + parity {
		for c := 0; c < columns; c += 1024 {
			piece := bytes.Clone(matrix[r*columns+c : r*columns+min(c+1024, columns)])
			if columns >= 64 {
				piece = binary.LittleEndian.AppendUint32(piece, uint32(xxh3.Hash(piece)^digest^uint64(len(pieces))))
			}
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

func specEncode(data []byte, parity int) (out []byte) {
	le := binary.LittleEndian
	var offset, link, id uint64
	for last := byte(0); last == 0; {
		n := 10240 * (255 - parity)
		if len(data) < 2*n {
			n = len(data)
			last = 1
		}
		hashed := []byte{last, byte(parity)}
		hashed = le.AppendUint32(hashed, uint32(n))
		hashed = le.AppendUint64(hashed, offset)
		hashed = le.AppendUint64(hashed, link)
		digest := xxh3.Hash(le.AppendUint64(bytes.Clone(hashed), xxh3.Hash(data[:n])))
		if offset == 0 {
			id = digest
		}
		copies := byte(0)
		putHeader := func() {
			fields := join([]byte("\x89RSMEND\n\x01"), []byte{copies}, hashed)
			fields = le.AppendUint64(fields, id)
			fields = le.AppendUint64(fields, digest)
			out = append(out, specHeaderCode(fields)...)
			copies++
		}
		putHeader()
		for i, piece := range specPieces(data[:n], parity, digest) {
			if i > 0 && i%64 == 0 {
				putHeader()
			}
			out = append(out, piece...)
		}
		putHeader()
		data = data[n:]
		offset += uint64(n)
		link = digest
	}
	return out
}

func TestWriterFollowsTheSpecification(t *testing.T) {
	type shape struct{ length, parity int }
	shapes := []shape{{0, 32}, {1, 32}, {32, 32}, {33, 32}, {223, 32}, {224, 32}, {1000, 128}, {1000, 3},
		{63 * 223, 32}, {63*223 + 1, 32}, {1024*253 + 1, 2}}
	if !testing.Short() {
		const full = 10240 * 253
		shapes = append(shapes, shape{1024 * 223, 32}, shape{mib, 32},
			shape{2*full - 1, 2}, shape{2 * full, 2}, shape{3*full + 1, 2})
	}
	for _, s := range shapes {
		t.Run(fmt.Sprintf("%+v", s), func(t *testing.T) {
			data := randomBytes(1, s.length)
			want := specEncode(data, s.parity)
			for i, b := range kernels.Available() {
				got := encode(t, data, WithParity(s.parity), WithBackend(b), WithConcurrency(i))
				wantBytes(t, fmt.Sprint("the stream on ", b), got, want)
			}
			wantClean(t, want, data)
		})
	}
}

// numbers returns the first n bytes of the lines 1, 2, 3 and so on.
func numbers(n int) []byte {
	var b []byte
	for i := 1; len(b) < n; i++ {
		b = fmt.Appendln(b, i)
	}
	return b[:n]
}

// The golden files are the promise that old streams stay readable. They must
// never be regenerated.
func TestGoldenFiles(t *testing.T) {
	for _, g := range []struct {
		name         string
		data         []byte
		parity, full int
	}{
		{name: "empty", parity: 32},
		{name: "hello", data: []byte("hello"), parity: 4},
		{name: "unchecked", data: numbers(1000), parity: 32},
		{name: "two-strips", data: numbers(131_000), parity: 128},
		{name: "three-blocks", data: numbers(50_000), parity: 16, full: 16_000},
	} {
		t.Run(g.name, func(t *testing.T) {
			stored := must(os.ReadFile(filepath.Join("testdata", "golden", g.name+".rsm")))
			wantClean(t, stored, g.data)
			wantRepaired(t, withNoise(stored, 0.01, 1), g.data)
			wantBytes(t, "what a Writer writes now", encodeInBlocks(t, g.data, g.full, WithParity(g.parity)), stored)
		})
	}
}

func TestSpecificationShowsTheRightExample(t *testing.T) {
	page := string(must(os.ReadFile("../docs/stream-format.md")))
	unspaced := strings.Join(strings.Fields(page), "")
	want := fmt.Sprintf("%x", specEncode([]byte("hello"), 4))
	if !strings.Contains(unspaced, want) {
		t.Errorf("the page lacks %s", want)
	}
}

func TestSizes(t *testing.T) {
	size := func(length int) int {
		l := block.NewLayout(length, DefaultParity)
		return l.Size()
	}
	for length, want := range map[int]int{0: 128, 1: 161, 1000: 1480, mib: 1_205_709, fullData: fullStored} {
		if size(length) != want {
			t.Errorf("%d bytes are stored in %d, want %d", length, size(length), want)
		}
	}
	for length := 0; length < 2*fullData; length += 97 {
		limit := length + length*16/100
		if length < mib {
			limit += 1600
		}
		if size(length) > limit {
			t.Fatalf("%d bytes are stored in %d, want at most %d", length, size(length), limit)
		}
	}
}
