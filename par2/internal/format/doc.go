// Package format reads and writes the packets of PAR2 2.0, and the names of volumes. It opens
// no file, and decides nothing about repair.
//
// # Packets
//
// A volume is packets, one after another, in any order. A packet is a header and a body, which
// is padded with zeros to a multiple of 4 bytes. Numbers are little-endian.
//
//	Offset  Bytes  Field
//	0       8      "PAR2\x00PKT"
//	8       8      the length of the whole packet
//	16      16     the MD5 of all that follows
//	32      16     the ID of the set, which is the MD5 of its main packet's body
//	48      16     the kind: "PAR 2.0\x00", and 8 more bytes
//	64             the body
//
// A packet is sound if it has that MD5. These are the bodies, with the bytes of each field:
//
//	Main      the size of a slice (8), how many files have slices (4), and the ID of each
//	          file (16), those with slices first
//	FileDesc  a file's ID (16), its MD5 (16), the MD5 of its first 16 KiB (16), its size (8),
//	          and its name; the ID is the MD5 of the last three
//	IFSC      a file's ID (16), and for each of its slices an MD5 (16) and a CRC-32 (4)
//	Creator   the name of the program that made the set
//	RecvSlic  an exponent (4), and the recovery slice for it
//
// Each file starts a new slice, and its last slice counts as padded with zeros. The slices of a
// set are numbered from 0, through the files in the order of the main packet.
//
// All but the recovery packets describe the set. They are small, and every volume repeats
// them. A recovery packet is large, and is stored once. To support another kind, see kinds.go.
//
// # Volumes
//
// The set NAME has an index, NAME.par2, without recovery packets. A volume named
// NAME.vol07+08.par2 promises the 8 exponents from 7 on. In the older form, NAME.vol07-15.par2,
// the numbers are not relied on. See [ParseName] and [NameVolumes].
//
// # Reading and writing
//
// To read, [Inventory.Scan] each volume, [Inventory.Vote] to restore packets of which every copy
// is damaged, and [Inventory.Describe] one of the [Inventory.Sets]. Volumes are untrusted: the
// memory and time that this takes are bounded, by the numbers in limits.go.
//
// To write, fill in a [Set], [Set.Encode] it, and follow [Set.Layout] for each volume.
package format
