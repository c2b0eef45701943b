//go:build unix

package disk

import (
	"io/fs"
	"syscall"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

type node struct {
	fakeInfo
	stat syscall.Stat_t
}

func (n node) Sys() any { return &n.stat }

func TestTwoNodesOfOneDisk(t *testing.T) {
	disk := fakeInfo{mode: fs.ModeDevice}
	first := node{disk, syscall.Stat_t{Ino: 1, Rdev: 0x700}}
	second := node{disk, syscall.Stat_t{Ino: 2, Rdev: 0x700}}
	other := node{disk, syscall.Stat_t{Rdev: 0x701}}
	character := node{fakeInfo{mode: fs.ModeDevice | fs.ModeCharDevice}, first.stat}
	rstest.Want(t, "Same for two nodes of one disk", Same(first, second), true)
	rstest.Want(t, "Same for two disks", Same(first, other), false)
	rstest.Want(t, "Same for a block and a character device of one number", Same(first, character), false)
	rstest.Want(t, "Same for two regular files", Same(node{}, node{}), false)
}

func TestIDsOfNodes(t *testing.T) {
	block, character := fakeInfo{mode: fs.ModeDevice}, fakeInfo{mode: fs.ModeDevice | fs.ModeCharDevice}
	first := node{block, syscall.Stat_t{Ino: 1, Rdev: 0x700}}
	for name, test := range map[string]struct {
		other node
		same  bool
	}{
		"another node of the disk": {node{block, syscall.Stat_t{Ino: 2, Rdev: 0x700}}, true},
		"another disk":             {node{block, syscall.Stat_t{Ino: 3, Rdev: 0x701}}, false},
		"a character device":       {node{character, syscall.Stat_t{Ino: 4, Rdev: 0x700}}, false},
		"a file with its number":   {node{fakeInfo{}, syscall.Stat_t{Ino: 0x700}}, false},
	} {
		same := Identify("a", first) == Identify("b", test.other)
		if same != test.same {
			t.Errorf("%s has the same ID: %v, want %v", name, same, test.same)
		}
	}
}
