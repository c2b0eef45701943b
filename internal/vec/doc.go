// Package vec runs the kernels. It is the only caller of package asm's functions, which check
// nothing, and so it is where the library's memory safety is decided.
//
// Nearly every kernel has the same three parts. A method of [Unit] checks the slices with need,
// and then calls one of the other two: the assembly, or the pure-Go form. That is the kernel's
// specification, and lives in a file named generic_*.go. The tests run both on the same
// bytes, between pages that fault, and compare them.
//
// Callers validate user input first, so a failed check here is a bug, and
// panics as an index out of range would.
//
// Tile kernels work on rows of 64 lanes, where lane l of every row belongs to
// codeword l. The assembly covers one vector's width of each row, so their methods call it in
// a loop over the lanes. None of those calls is long enough to delay the garbage
// collector, and the kernels on whole slices divide their work to the same end.
// The race detector cannot see into assembly, so a method that is given the user's own memory
// reports it with raceRead and raceWrite.
//
// Start with unit.go, then [Map] in maps.go, which is how every constant multiplies, and then
// [Unit.TimesRows] in stages.go, a whole kernel in ten lines. The rest follow a decoder's steps:
//
//	transpose.go, runs.go       words into lanes, and back
//	fft.go, basis.go, rows.go   syndromes, by the FFT or by a matrix
//	pairs.go                    one or two errors
//	stages.go, chien.go         any number: the locator polynomial, its roots, and the values
//	patch.go                    adding the values to the words
//	word.go                     the key equation of one word
//	slices.go, matrix.go        products of whole slices
//	wide.go, planes.go          symbols of up to 16 bits
package vec
