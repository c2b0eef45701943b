package replace

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// readableBy returns an access list that lets one more user read, and not the group.
func readableBy(uid uint32) []byte {
	acl := binary.LittleEndian.AppendUint32(nil, 2)
	const anyone = 1<<32 - 1
	for _, e := range [][3]uint32{{0x01, 6, anyone}, {0x02, 4, uid}, {0x04, 0, anyone}, {0x10, 4, anyone}, {0x20, 0, anyone}} {
		acl = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(acl, e[0]|e[1]<<16), e[2])
	}
	return acl
}

func accessAt(t *testing.T, path string) Access {
	info, err := os.Stat(path)
	check(t, err)
	return AccessOf(path, info)
}

var creators = map[string]func(string, Access) (*File, error){"like": CreateLike, "from": CreateFrom}

func TestAccessLists(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	dir := t.TempDir()
	listed, plain := filepath.Join(dir, "listed"), filepath.Join(dir, "plain")
	check(t, os.WriteFile(listed, nil, 0o600))
	check(t, os.WriteFile(plain, nil, 0o640))
	if err := unix.Setxattr(listed, aclName, readableBy(1234), 0); err != nil {
		t.Skipf("no access lists: %v", err)
	}
	check(t, unix.Setxattr(dir, "system.posix_acl_default", readableBy(5678), 0))
	for name, create := range creators {
		for _, model := range []string{listed, plain} {
			want := accessAt(t, model)
			f, err := create(model+name, want)
			check(t, err)
			check(t, f.Commit())
			if got := accessAt(t, model+name); got.perm != 0o640 || !bytes.Equal(got.acl, want.acl) {
				t.Errorf("%s %s: got mode %o and list %x, want 640 and %x", name, model, got.perm, got.acl, want.acl)
			}
		}
	}
}

// groupless describes a file whose group cannot be given.
type groupless struct{ fs.FileInfo }

func (groupless) Sys() any { return nil }

func TestGroups(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	source := filepath.Join(t.TempDir(), "source")
	check(t, os.WriteFile(source, nil, 0o640))
	for name, create := range creators {
		for perm, want := range map[fs.FileMode]fs.FileMode{0o640: 0o600, 0o604: 0o600, 0o644: 0o644} {
			f, err := create(source+name, Access{perm: perm, info: groupless{}})
			check(t, err)
			_, err = f.Replace(Original{Fate: Drop})
			if check(t, err); accessAt(t, source+name).perm != want {
				t.Errorf("%s %v, in another group: %v", name, perm, accessAt(t, source+name).perm)
			}
		}
	}
	if err := os.Chown(source, -1, 5678); err != nil {
		t.Skipf("cannot give a file away: %v", err)
	}
	f, err := CreateFrom(source+".out", accessAt(t, source))
	check(t, err)
	check(t, f.Commit())
	if got := accessAt(t, source+".out"); got.perm != 0o640 || got.info.Sys().(*syscall.Stat_t).Gid != 5678 {
		t.Errorf("got mode %o and %+v, want 640 and group 5678", got.perm, got.info.Sys())
	}
}

func TestKeepAttributes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, nil, 0o600))
	if err := unix.Setxattr(path, "user.origin", []byte("tape 7"), 0); err != nil {
		t.Skip(err)
	}
	f, err := CreateLike(path, accessAt(t, path))
	check(t, err)
	check(t, f.Resemble(accessAt(t, path)))
	_, err = f.Replace(Original{})
	check(t, err)
	got := make([]byte, 100)
	if n, err := unix.Getxattr(path, "user.origin", got); err != nil || string(got[:n]) != "tape 7" {
		t.Errorf("the attribute has %d bytes, with error %v; want \"tape 7\"", n, err)
	}
}

func TestNarrow(t *testing.T) {
	dir := t.TempDir()
	with := func(perm fs.FileMode) Access {
		path := filepath.Join(dir, perm.String())
		check(t, os.WriteFile(path, nil, 0o600))
		check(t, os.Chmod(path, perm))
		return accessAt(t, path)
	}
	stranger := Access{perm: 0o640, info: groupless{}}
	for name, c := range map[string]struct {
		a, b Access
		want fs.FileMode
	}{
		"both public":           {Public, with(0o444), 0o666},
		"one for its group":     {with(0o644), with(0o640), 0o640},
		"one private":           {with(0o640), with(0o600), 0o600},
		"for different groups":  {with(0o640), stranger, 0o600},
		"in a closed directory": {with(0o644), AccessThrough(dir, with(0o744).info), 0o600},
	} {
		if got := c.a.Narrow(c.b).perm; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
