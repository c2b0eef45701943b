package par2

// Finding the packets of a volume, both sound and damaged.

import (
	"crypto/md5"
	"errors"
	"io"
)

const (
	// maxHeld bounds the bytes of packets that are kept, and maxNoted the number of which
	// only the place is.
	maxHeld  = 32 << 20
	maxNoted = 1 << 17
)

var errTooLarge = errors.New("its packets describe more than 32 MiB of names and checksums")

// A volume is one file of a set.
type volume struct {
	source
	sets       map[digest]int // how many sound packets it has of each
	covered    int64          // the bytes of those
	recognized bool           // it begins as a volume
	damaged    bool

	exponents []uint32 // that it should have
}

// foreign reports whether a volume has sound packets of any set but one.
func (v *volume) foreign(id digest) bool { return len(v.sets) > min(1, v.sets[id]) }

// A note is the place of a packet.
type note struct {
	header
	volume *volume
	offset int64
	sound  bool
}

// An inventory is what the volumes hold, of any set.
type inventory struct {
	packets []packet // the sound ones that describe a set, each once
	seen    map[digest]bool
	held    int
	notes   []note // all the others: recovery, unknown and damaged
	buffer  []byte
}

func (inv *inventory) keep(p packet) error {
	if sum := digest(p[sumAt:]); !inv.seen[sum] {
		if inv.held += len(p); inv.held > maxHeld {
			return errTooLarge
		}
		inv.seen[sum], inv.packets = true, append(inv.packets, append(packet(nil), p...))
	}
	return nil
}

func (k kind) describes() bool {
	return k == mainKind || k == fileKind || k == sumsKind || k == creatorKind
}

// scan reads a volume. Packets that overlap are hashed only up to a budget, so the time is linear.
func (inv *inventory) scan(v *volume, r io.ReaderAt, m *meter) error {
	w := window{r: r, size: v.size, buffer: inv.buffer}
	defer func() { inv.buffer = w.buffer }()
	budget := 4 * v.size
	for at := int64(0); at >= 0 && at+headerSize <= v.size && w.err == nil; {
		n := note{volume: v, offset: at}
		copy(n.header[:], w.bytes(at, recoveryAt))
		if at == 0 {
			v.recognized = n.recognized()
		}
		length := int64(n.length())
		if n.fits(v.size-at) && string(n.header[:len(magic)]) == magic && length <= budget {
			budget, n.sound = budget-length, w.sum(at+setAt, length-setAt) == n.sum()
		}
		described := n.sound && n.kind().describes() && length <= headerSize+maxBody
		if described {
			if err := inv.keep(w.bytes(at, int(length))); err != nil {
				return err
			}
		} else if len(inv.notes) < maxNoted {
			inv.notes = append(inv.notes, n)
		}
		if !n.sound {
			at = w.nextHeader(at + 4)
			continue
		}
		if len(v.sets) < 16 || v.sets[n.set()] > 0 {
			v.sets[n.set()]++
		}
		at += length
		v.covered += length
		if err := m.add(length); err != nil {
			return err
		}
	}
	v.damaged = v.covered < v.size || v.size == 0
	return w.err
}

// A window reads parts of a volume through a buffer. After an error, they are zeros.
type window struct {
	r      io.ReaderAt
	size   int64
	buffer []byte
	start  int64
	filled int
	err    error
}

const windowStep = 128 << 10

// bytes returns n bytes, or those to the end, until the next call.
func (w *window) bytes(at int64, n int) []byte {
	n = int(min(int64(n), w.size-at))
	if at < w.start || at+int64(n) > w.start+int64(w.filled) {
		w.start, w.filled = at, int(min(int64(max(n, windowStep)), w.size-at))
		if len(w.buffer) < w.filled {
			w.buffer = make([]byte, w.filled)
		}
		if _, err := readPadded(w.r, w.buffer[:w.filled], at); err != nil {
			w.err = err
		}
	}
	return w.buffer[at-w.start:][:n]
}

func (w *window) sum(at, length int64) digest {
	h := md5.New()
	for end := at + length; at < end; at += windowStep {
		_, _ = h.Write(w.bytes(at, int(min(windowStep, end-at)))) // a hash never fails
	}
	return digest(h.Sum(nil))
}

// nextHeader returns the first place from one on that has any of three fixed parts of a
// header, or −1.
func (w *window) nextHeader(from int64) int64 {
	first, second, third := order.Uint64([]byte(magic)), order.Uint64([]byte(kindPrefix)), order.Uint64([]byte(recoveryKind[len(kindPrefix):]))
	for from+headerSize <= w.size && w.err == nil {
		b := w.bytes(from, 4096)
		for ; len(b) >= headerSize; b, from = b[1:], from+1 {
			if order.Uint64(b) == first || order.Uint64(b[kindAt:]) == second || order.Uint64(b[kindAt+8:]) == third {
				return from
			}
		}
	}
	return -1
}
