//go:build cgo && unix

package cpeer

/*
#include <dlfcn.h>
#include <stdlib.h>

typedef unsigned char byte;

static int isal_cauchy(byte *stripe, int size, int data, int parity) {
	void *lib = dlopen("libisal.so.2", RTLD_NOW);
	if (!lib) return 0;
	void (*matrix_of)(byte *, int, int) = dlsym(lib, "gf_gen_cauchy1_matrix");
	void (*tables_of)(int, int, byte *, byte *) = dlsym(lib, "ec_init_tables");
	void (*encode)(int, int, int, byte *, byte **, byte **) = dlsym(lib, "ec_encode_data");
	byte *matrix = malloc((data + parity) * data), *tables = malloc(32 * data * parity), *shards[256];
	for (int i = 0; i < data + parity; i++) shards[i] = stripe + i * size;
	matrix_of(matrix, data + parity, data);
	tables_of(data, parity, matrix + data * data, tables);
	encode(size, data, parity, tables, shards, shards + data);
	free(matrix);
	free(tables);
	return 1;
}
*/
import "C"

import "fmt"

// ISALCauchy writes the parity of a stripe whose shards lie back to back, with
// ISA-L's gf_gen_cauchy1_matrix.
func ISALCauchy(stripe []byte, data, parity int) error {
	if C.isal_cauchy((*C.byte)(&stripe[0]), C.int(len(stripe)/(data+parity)), C.int(data), C.int(parity)) == 0 {
		return fmt.Errorf("ISA-L: %w", ErrMissing)
	}
	return nil
}
