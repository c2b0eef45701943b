package format

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"
)

// newSet describes one file of three slices, and an empty one.
func newSet() *Set {
	s := &Set{SliceSize: 8, Files: []*FileDesc{NewFileDesc("dir/a", 20, Digest{1}), NewFileDesc("empty", 0, Digest{2})}}
	s.MakeChecksums().Put(2, Checksum{MD5: Digest{3}, CRC: 4})
	s.Encode()
	return s
}

// A memory is a volume that is being written.
type memory []byte

func (m *memory) WriteAt(p []byte, offset int64) (int, error) {
	if lacking := int(offset) + len(p) - len(*m); lacking > 0 {
		*m = append(*m, make([]byte, lacking)...)
	}
	return copy((*m)[offset:], p), nil
}

// write returns a volume in which every recovery slice is "recovery".
func write(t *testing.T, s *Set, exponents ...uint32) []byte {
	var volume memory
	for offset, slot := range s.Layout(len(exponents)) {
		if !slot.Recovery {
			_, _ = volume.WriteAt(slot.Packet, offset)
			continue
		}
		w := s.NewRecoveryWriter(exponents[0], offset)
		exponents = exponents[1:]
		check(t, w.Append(&volume, []byte("reco")))
		check(t, w.Append(&volume, []byte("very")))
	}
	return volume
}

func scan(t *testing.T, inv *Inventory, volume []byte) *VolumeScan {
	v, err := inv.Scan(bytes.NewReader(volume), int64(len(volume)), func(int64) error { return nil })
	check(t, err)
	return v
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestASetIsReadAsItWasWritten(t *testing.T) {
	want := newSet()
	volume := write(t, want, 3, 4)
	var inv Inventory
	v := scan(t, &inv, volume)
	if !v.Sound() {
		t.Errorf("the volume has %d bytes of damage, want none", v.Damage())
	}
	got, err := inv.Describe(want.ID)
	check(t, err)
	if !got.Ours {
		t.Error("the set is another program's, want it ours")
	}
	if !reflect.DeepEqual(got.Files[0], want.Files[0]) {
		t.Errorf("the first file is %+v, want %+v", got.Files[0], want.Files[0])
	}
	if again := write(t, got, 3, 4); !bytes.Equal(again, volume) {
		t.Errorf("written again, the volume is\n%q, want\n%q", again, volume)
	}
}

// This holds each row of the tables to the promise in kinds.go.
func TestEveryDescribingPacketIsRestoredByVote(t *testing.T) {
	s := newSet()
	index := write(t, s)
	var inv Inventory
	for copyNumber := range 3 {
		damaged := slices.Clone(index)
		for offset := range s.Layout(0) {
			damaged[int(offset)+HeaderSize+copyNumber] ^= 0xff
		}
		scan(t, &inv, damaged)
	}
	if _, err := inv.Describe(s.ID); !errors.Is(err, ErrNoMain) {
		t.Errorf("before the vote, Describe gave %v, want %v", err, ErrNoMain)
	}
	check(t, inv.Vote())
	if got, want := len(inv.packets), len(s.repeated)+len(s.closing); got != want {
		t.Errorf("the vote restored %d packets, want %d", got, want)
	}
	got, err := inv.Describe(s.ID)
	check(t, err)
	if again := write(t, got); !bytes.Equal(again, index) {
		t.Errorf("the restored index is\n%q, want\n%q", again, index)
	}
}

func TestTiesAreSettledByTheMD5(t *testing.T) {
	want := NewPacket(Digest{1}, MainKind, []byte("some body"))
	a, b := slices.Clone(want), slices.Clone(want)
	a[HeaderSize]++
	b[HeaderSize+1]++
	e := election{budget: maxVoteBytes}
	if got, _ := e.elect([]Packet{a, b}); !bytes.Equal(got, want) {
		t.Errorf("two copies elect %q, want %q", got, want)
	}
}

func TestDamagedAndUnknownPacketsAreFound(t *testing.T) {
	s := newSet()
	const junk = "junk!"
	invented := NewPacket(s.ID, KindPrefix+"Invented", []byte("hello"))
	volume := slices.Concat([]byte(junk), write(t, s, 3, 4), invented)
	volume[len(junk)] ^= 1               // the magic of the first recovery packet
	volume[len(junk)+HeaderSize] ^= 0x40 // and its exponent

	var inv Inventory
	v := scan(t, &inv, volume)
	if got, want := v.Damage(), int64(len(junk))+s.recoveryLength(); got != want {
		t.Errorf("the volume has %d bytes of damage, want %d", got, want)
	}
	usable, _ := CheckExponents(inv.RecoveryPackets(s)[v], Exponents{Start: 3, End: 5})
	if len(usable) != 2 {
		t.Fatalf("the recovery packets are %+v, want two", usable)
	}
	if want := (RecoveryPacket{Exponent: 3, SliceAt: int64(len(junk) + sliceAt)}); usable[0] != want {
		t.Errorf("the damaged recovery packet is %+v, want %+v", usable[0], want)
	}
	unknown := inv.UnknownPackets(s)[v]
	if len(unknown) != 1 {
		t.Fatalf("the unknown packets are at %v, want one", unknown)
	}
	if got := volume[unknown[0].Start:unknown[0].End]; !bytes.Equal(got, invented) {
		t.Errorf("the unknown packet is %q, want %q", got, invented)
	}
}

func TestParseName(t *testing.T) {
	for _, want := range []Name{
		{Text: "a.b.par2", Base: "a.b"},
		{Text: "a.VOL07+08.PAR2", Base: "a", Promised: Exponents{Start: 7, End: 15}},
		{Text: "a.vol07-15.par2", Base: "a"},
		{Text: "a.vol65530+10.par2", Base: "a", Promised: Exponents{Start: 65530, End: MaxRecovery}},
		{Text: "a.vol99999+1.par2", Base: "a"},
	} {
		if got, _ := ParseName(want.Text); got != want {
			t.Errorf("ParseName gave %+v, want %+v", got, want)
		}
	}
	if got, ok := ParseName("a.par2.1"); ok {
		t.Errorf("a backup parses as %+v, want no volume", got)
	}
}

func TestNameVolumes(t *testing.T) {
	var got []string
	for _, name := range NameVolumes("a", Exponents{End: 10}, 10) {
		got = append(got, name.Text)
	}
	want := []string{"a.vol00+1.par2", "a.vol01+2.par2", "a.vol03+4.par2", "a.vol07+3.par2"}
	if !slices.Equal(got, want) {
		t.Errorf("the volumes are %q, want %q", got, want)
	}
}
