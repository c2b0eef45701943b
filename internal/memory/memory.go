// Package memory allocates large buffers that are quick to touch.
package memory

// Large returns n zeros. Where it can, it asks for huge pages: in a virtual machine, the
// faults on small ones cost more than encoding what they hold.
func Large(n int) []byte {
	b := make([]byte, n)
	adviseHuge(b)
	return b
}
