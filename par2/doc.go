// Package par2 protects files where they lie, with PAR2 recovery sets, and repairs them. It is
// what "rsmend protect" runs, and "verify" and "repair" when they are given a set.
//
// A set cuts its files into slices, and holds some recovery slices. Every PAR2 program can
// rebuild as many bad slices as that, and [Repair] does too. But one flipped bit makes a slice
// bad, so scattered rot soon defeats them. Repair then goes on: it decodes each 16-bit column of
// the slices for errors, and succeeds if none has more than half as many as there are recovery
// slices. It also makes use of damaged packets. The sets are ordinary ones, of version 2.0.
//
// A file is replaced only by contents that have its MD5, and the old one is kept. A set is
// untrusted: no name in it leads out of its directory, and it cannot make the package hold more
// than 256 MiB. It can name any file within the directory, though, and ask for large ones.
//
// A set has at most 32,768 slices, of at most 4 GiB, and 65,536 files.
//
// An error that is about an option names it as this package does, such as Plan.Percent.
package par2

// Start with protect.go and repair.go, which list the steps. This package has the policy: which
// volumes to believe, what may be written, and what is kept. Those under internal have the rest.
//
//	format    packets, and the names of volumes
//	recovery  the algebra of slices
//	search    finding the slices in files
//	checksum  MD5s and CRCs of slices
//	folder    reading the files of one directory
//	progress  reporting progress, and stopping
