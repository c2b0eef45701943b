//go:build unix

package disk

import (
	"io/fs"
	"syscall"
	"testing"
)

type node struct {
	fakeInfo
	stat syscall.Stat_t
}

func (n node) Sys() any { return &n.stat }

func TestTwoNodesOfOneDisk(t *testing.T) {
	disk := fakeInfo{mode: fs.ModeDevice}
	first, second := node{disk, syscall.Stat_t{Ino: 1, Rdev: 0x700}}, node{disk, syscall.Stat_t{Ino: 2, Rdev: 0x700}}
	other, character := node{disk, syscall.Stat_t{Rdev: 0x701}}, node{fakeInfo{mode: fs.ModeDevice | fs.ModeCharDevice}, first.stat}
	if !Same(first, second) || Same(first, other) || Same(first, character) || Same(node{}, node{}) {
		t.Error("disks are not told apart by their numbers")
	}
}
