package replace

import (
	"bytes"
	"io/fs"
	"os"
)

// Access says who may use a file.
type Access struct {
	perm fs.FileMode
	info fs.FileInfo // nil for Public and Private, which name no owner or group
	acl  []byte      // nil if the permissions say it all
}

// Public and Private are sources that anyone may read, and that only the user may.
var (
	Public  = Access{perm: 0o666}
	Private = Access{perm: 0o600}
)

// AccessOf returns the access to the file at path, which info describes.
func AccessOf(path string, info fs.FileInfo) Access {
	acl, err := readACL(path)
	if err != nil {
		return Access{perm: info.Mode().Perm() & 0o700, info: info}
	}
	return Access{perm: info.Mode().Perm(), info: info, acl: acl}
}

// AccessThrough returns the access that a directory leaves to the files in it: they are
// read only by those who may search it.
func AccessThrough(path string, info fs.FileInfo) Access {
	a := AccessOf(path, info)
	search, write := a.perm&0o111, a.perm&0o222
	a.perm = search<<2 | write // each x becomes an r
	return a
}

// Narrow returns an access for what is made from two sources. It lets nobody else read
// who cannot read both.
func (a Access) Narrow(b Access) Access {
	switch {
	case b.readableByAll():
		return a
	case a.readableByAll():
		return b
	case a.info == nil || b.info == nil:
		return Private
	case a.sameGroup(b) && bytes.Equal(a.acl, b.acl):
		a.perm &= b.perm
		return a
	}
	return Private
}

func (a Access) readableByAll() bool { return a.perm&0o044 == 0o044 }

// DirectoryPerm returns the permissions, before the umask, of a directory for such files.
func (a Access) DirectoryPerm() fs.FileMode {
	if a.perm&0o044 == 0 {
		return 0o700
	}
	return 0o777
}

// grant opens a private file to a's group and access list, within perm.
func (a Access) grant(f *os.File, perm fs.FileMode) {
	shared := a.giveGroup(f)
	if shared {
		shared = writeACL(f, a.acl) == nil
	}
	if !shared {
		perm = a.withoutGroup(f, perm)
	}
	_ = f.Chmod(perm) // a file system without permissions refuses
}

// withoutGroup returns the permissions for a file that could not be given a's group or access
// list. The group's bits would then be for other people, and those whom they shut out would
// count as others. So both get only what both had, and nothing if an access list is involved.
func (a Access) withoutGroup(f *os.File, perm fs.FileMode) fs.FileMode {
	owner := perm & 0o700
	if a.acl != nil {
		return owner
	}
	if err := writeACL(f, nil); err != nil { // the file may have inherited one
		return owner
	}
	common := (perm >> 3) & perm & 0o7
	return owner | common<<3 | common
}
