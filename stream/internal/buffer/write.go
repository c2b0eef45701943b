package buffer

import "io"

// Borrow returns memory of w's in which to put together its next write, which saves a
// copy. A bytes.Buffer or a bufio.Writer may have some. The result is empty, and its
// capacity is ours until w is next used.
func Borrow(w io.Writer) []byte {
	if lender, ok := w.(interface{ AvailableBuffer() []byte }); ok {
		return lender.AvailableBuffer()
	}
	return nil
}

// Write is w.Write, held to the promises of io.Writer: the count is from 0 to len(p), and
// a short write has an error.
func Write(w io.Writer, p []byte) (int, error) {
	n, err := w.Write(p)
	if n != len(p) && err == nil {
		err = io.ErrShortWrite
	}
	return min(max(n, 0), len(p)), err
}
