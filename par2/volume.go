package par2

import (
	"cmp"
	"slices"
	"time"

	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/replace"
	"github.com/rsmend/rsmend/par2/internal/folder"
	"github.com/rsmend/rsmend/par2/internal/format"
)

// A volume is one file of a set: one that was found, one that is lost, or one that is to be made.
type volume struct {
	source    folder.Source
	contents  *format.VolumeScan // never nil, but empty unless it was found
	exponents []uint32           // of the recovery packets that it should have
	damaged   bool               // it is lost, or lacks a packet, or has bytes that are in no sound one

	unknownPackets []interval.Interval[int64] // to be copied if it is mended
}

// absentVolume returns a volume that is to have the exponents that its name promises.
func absentVolume(dir *folder.Folder, name format.Name) *volume {
	return &volume{source: dir.Absent(name.Text), contents: new(format.VolumeScan), exponents: listOf(name.Promised)}
}

func listOf(run format.Exponents) []uint32 {
	list := make([]uint32, run.Len())
	for i := range list {
		list[i] = uint32(run.Start) + uint32(i)
	}
	return list
}

func (v *volume) name() format.Name {
	name, _ := format.ParseName(v.source.Path)
	return name
}

// baseOf returns the part of a name that all the volumes of a set share.
func baseOf(text string) string {
	name, _ := format.ParseName(text)
	return name.Base
}

// A volumeList is the volumes of one set, of which there is at least one. The first is the one
// that the caller named, if that was found.
type volumeList []*volume

// written returns when the oldest was written.
func (l volumeList) written() time.Time {
	var oldest time.Time
	for _, v := range l {
		if !v.source.Exists() {
			continue
		}
		if t := v.source.Info.ModTime(); oldest.IsZero() || t.Before(oldest) {
			oldest = t
		}
	}
	return oldest
}

// adopt gives what was lost to the owner of the set. It may be private, and would be of no use
// to that owner if root had repaired it.
func (l volumeList) adopt(dir *folder.Folder, path string) {
	if first := l[0].source; first.Exists() {
		replace.Adopt(dir.Root, path, first.Info)
	}
}

// restore names a file or a volume that was lost.
func (l volumeList) restore(out *replace.File, lost *folder.Source) error {
	if err := out.Commit(); err != nil {
		return err
	}
	l.adopt(lost.Folder, lost.Path)
	return nil
}

// A recoverySlice is one that has been found in a volume.
type recoverySlice struct {
	packet format.RecoveryPacket
	source *folder.Source
}

// A recoveryList has one recovery slice for each exponent that has any, in ascending order.
type recoveryList []recoverySlice

// newRecoveryList takes the first sound copy for each exponent, or else the first copy.
func newRecoveryList(copies []recoverySlice) recoveryList {
	rank := func(r recoverySlice) int {
		if r.packet.Sound {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(copies, func(a, b recoverySlice) int {
		return cmp.Or(cmp.Compare(a.packet.Exponent, b.packet.Exponent), cmp.Compare(rank(a), rank(b)))
	})
	list := slices.CompactFunc(copies, func(a, b recoverySlice) bool { return a.packet.Exponent == b.packet.Exponent })
	return list[:min(len(list), format.MaxRecovery)]
}

// find returns the slice for an exponent that is in the list.
func (l recoveryList) find(exponent uint32) recoverySlice {
	j, _ := slices.BinarySearchFunc(l, exponent, func(r recoverySlice, e uint32) int {
		return cmp.Compare(r.packet.Exponent, e)
	})
	return l[j]
}

func (l recoveryList) soundExponents() []uint32 {
	exponents := make([]uint32, 0, len(l))
	for _, r := range l {
		if r.packet.Sound {
			exponents = append(exponents, r.packet.Exponent)
		}
	}
	return exponents
}
