package replace

import (
	"io/fs"
	"os"
)

// Access says who may use a file.
type Access struct {
	perm fs.FileMode
	info fs.FileInfo
	acl  []byte // nil if the permissions say it all
}

// AccessOf returns the access to the file at path, which info describes.
func AccessOf(path string, info fs.FileInfo) Access {
	acl, err := readACL(path)
	if err != nil {
		return Access{perm: info.Mode().Perm() & 0o700, info: info}
	}
	return Access{info.Mode().Perm(), info, acl}
}

// grant opens a private file to a's group and access list, within perm. If either
// cannot be given, the group's bits would be for other people, and those whom they
// shut out would count as others.
func (a Access) grant(f *os.File, perm fs.FileMode) {
	if !a.giveGroup(f) || writeACL(f, a.acl) != nil {
		common := perm >> 3 & perm & 0o7
		if a.acl != nil || writeACL(f, nil) != nil {
			common = 0
		}
		perm = perm&0o700 | common<<3 | common
	}
	_ = f.Chmod(perm) // a file system without permissions refuses
}
