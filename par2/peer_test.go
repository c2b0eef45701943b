package par2

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// peer runs par2cmdline in the folder.
func (f *folder) peer(args ...string) {
	f.t.Helper()
	if _, err := exec.LookPath("par2"); testing.Short() || err != nil && os.Getenv("CI") == "" {
		f.t.Skip("needs par2")
	}
	cmd := exec.Command("par2", args...)
	cmd.Dir = f.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		f.t.Fatalf("par2 %q: %v\n%s", args, err, out)
	}
}

func TestPar2RepairsFromOurSets(t *testing.T) {
	for name, damage := range usualDamage {
		t.Run(name, func(t *testing.T) {
			f := protected(t, mixed(), mixedPlan)
			f.peer("verify", "-q", "set.par2")
			damage(f)
			f.peer("repair", "-q", "set.par2")
			got := f.all()
			for name, want := range mixed() {
				if !bytes.Equal(got[name], want) {
					t.Errorf("%s is wrong", name)
				}
			}
		})
	}
}

func TestWeRepairFromItsSets(t *testing.T) {
	damages := map[string]func(*folder){"rot": func(f *folder) { f.rot(1500, "") }}
	for name, damage := range usualDamage {
		damages[name] = damage
	}
	for name, damage := range damages {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t, mixed())
			f.peer("create", "-q", "-s400", "-c31", "set.par2", "long", "dir/other", "dir/sub/tiny", "twin one", "twin two", "sparse")
			damage(f)
			f.expect(Repairable, Repaired)
			f.expect(Clean, Clean)
			f.peer("verify", "-q", "set.par2")
		})
	}
}

// But for the name of their creator, the volumes of one file are the same, byte for byte.
func TestTheSameVolumes(t *testing.T) {
	files := contents{"data": random(1, 100_001)}
	theirs := newFolder(t, files)
	theirs.peer("create", "-q", "set.par2", "data")
	ours, want := protected(t, files, Plan{}).want, theirs.all()
	for name, data := range want {
		if strings.HasSuffix(name, suffix) {
			data = data[:bytes.LastIndex(data, []byte(magic))]
		}
		if len(ours) != len(want) || !bytes.HasPrefix(ours[name], data) {
			t.Errorf("%s differs", name)
		}
	}
}
