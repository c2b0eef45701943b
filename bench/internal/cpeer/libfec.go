//go:build cgo && unix

package cpeer

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

typedef unsigned char u8;
static void *(*fec_init)(int, int, int, int, int, int);
static void (*fec_encode)(void *, u8 *, u8 *);
static int (*fec_decode)(void *, u8 *, int *, int);
static void (*ccsds_encode)(u8 *, u8 *, int);
static int (*ccsds_decode)(u8 *, int *, int, int);

static void *(*int_init)(int, int, int, int, int, int);
static void (*int_encode)(void *, int *, int *);
static int (*int_decode)(void *, int *, int *, int);

static int fec_open(void) {
	void *lib = dlopen("libfec.so.0", RTLD_NOW);
	if (!lib) lib = dlopen("libfec.so", RTLD_NOW);
	return lib && (fec_init = dlsym(lib, "init_rs_char")) &&
		(fec_encode = dlsym(lib, "encode_rs_char")) && (fec_decode = dlsym(lib, "decode_rs_char")) &&
		(ccsds_encode = dlsym(lib, "encode_rs_ccsds")) && (ccsds_decode = dlsym(lib, "decode_rs_ccsds")) &&
		(int_init = dlsym(lib, "init_rs_int")) && (int_encode = dlsym(lib, "encode_rs_int")) && (int_decode = dlsym(lib, "decode_rs_int"));
}

static void *fec_new(int bits, int poly, int first, int step, int parity, int pad) {
	return fec_init(bits, poly, first, step, parity, pad);
}

// A null rs stands for the CCSDS code in its dual basis.
static void encode_all(void *rs, u8 *words, size_t count, int n, int k) {
	for (; count--; words += n) {
		if (rs) fec_encode(rs, words, words + k);
		else ccsds_encode(words, words + k, 255 - n);
	}
}

static int decode_all(void *rs, u8 *words, size_t count, int n, int *erased, int each) {
	int failed = 0, positions[256];
	for (; count--; words += n, erased += each) {
		if (each) memcpy(positions, erased, each * sizeof(int)); // libfec overwrites them
		failed += (rs ? fec_decode(rs, words, positions, each) : ccsds_decode(words, positions, each, 255 - n)) < 0;
	}
	return failed;
}

static void *int_new(int bits, int poly, int first, int step, int parity, int pad) {
	return int_init(bits, poly, first, step, parity, pad);
}

static void int_encode_all(void *rs, int *words, size_t count, int n, int k) {
	for (; count--; words += n) int_encode(rs, words, words + k);
}

static int int_decode_all(void *rs, int *words, size_t count, int n, int *erased, int erasures) {
	int failed = 0;
	for (; count--; words += n) failed += int_decode(rs, words, erased, erasures) < 0;
	return failed;
}
*/
import "C"

import (
	"fmt"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/rsmend/rsmend"
)

var openLibfec = sync.OnceValue(func() bool { return C.fec_open() != 0 })

// Libfec is one code of Phil Karn's libfec. Its loops over words run in C.
type Libfec struct {
	rs   unsafe.Pointer
	n, k int
}

// NewLibfec returns the code p, with its defaults filled in. It ignores Interleave.
func NewLibfec(p rsmend.Params) (*Libfec, error) {
	if !openLibfec() {
		return nil, fmt.Errorf("libfec: %w", ErrMissing)
	}
	l := &Libfec{n: p.N, k: p.K}
	hasCCSDSRoots := p.N-p.K == 32 && p.FirstRoot == 112 && p.RootStep == 11
	if p.DualBasis && hasCCSDSRoots {
		return l, nil // libfec has functions of its own for this one
	}
	m := bits.Len(uint(p.Poly)) - 1
	l.rs = C.fec_new(C.int(m), C.int(p.Poly), C.int(p.FirstRoot), C.int(p.RootStep), C.int(p.N-p.K), C.int(1<<m-1-p.N))
	if l.rs == nil || p.DualBasis {
		return nil, fmt.Errorf("libfec has no code %+v", p)
	}
	return l, nil
}

// Encode writes the parity of words that lie back to back.
func (l *Libfec) Encode(words []byte) {
	C.encode_all(l.rs, (*C.u8)(&words[0]), C.size_t(len(words)/l.n), C.int(l.n), C.int(l.k))
}

// Decode repairs words that lie back to back, and returns how many it gave up
// on. erased lists equally many positions for each word.
func (l *Libfec) Decode(words []byte, erased []int32) (failed int) {
	count := len(words) / l.n
	return int(C.decode_all(l.rs, (*C.u8)(&words[0]), C.size_t(count), C.int(l.n),
		(*C.int)(unsafe.SliceData(erased)), C.int(len(erased)/count)))
}

// LibfecInt is one of libfec's codes with a symbol in each int.
type LibfecInt Libfec

// NewLibfecInt is NewLibfec for symbols of more than 8 bits.
func NewLibfecInt(p rsmend.Params) (*LibfecInt, error) {
	if !openLibfec() {
		return nil, fmt.Errorf("libfec: %w", ErrMissing)
	}
	m := bits.Len(uint(p.Poly)) - 1
	rs := C.int_new(C.int(m), C.int(p.Poly), C.int(p.FirstRoot), C.int(p.RootStep), C.int(p.N-p.K), C.int(1<<m-1-p.N))
	if rs == nil {
		return nil, fmt.Errorf("libfec has no code %+v", p)
	}
	return &LibfecInt{rs: rs, n: p.N, k: p.K}, nil
}

// Encode writes the parity of words that lie back to back.
func (l *LibfecInt) Encode(words []int32) {
	C.int_encode_all(l.rs, (*C.int)(&words[0]), C.size_t(len(words)/l.n), C.int(l.n), C.int(l.k))
}

// Decode repairs words that lie back to back, and returns how many it gave up on. Erasures
// are for a single word.
func (l *LibfecInt) Decode(words, erased []int32) (failed int) {
	var room []int32 // libfec overwrites them
	if erased != nil {
		room = append(make([]int32, 0, l.n), erased...)
	}
	return int(C.int_decode_all(l.rs, (*C.int)(&words[0]), C.size_t(len(words)/l.n), C.int(l.n),
		(*C.int)(unsafe.SliceData(room)), C.int(len(erased))))
}
