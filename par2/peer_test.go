package par2

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rsmend/rsmend/par2/internal/format"
)

// peer runs par2cmdline in the folder.
func (f *fixture) peer(args ...string) {
	f.t.Helper()
	_, err := exec.LookPath("par2")
	excused := err != nil && os.Getenv("CI") == ""
	if testing.Short() || excused {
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
					t.Errorf("par2 left %s wrong, with %d bytes; want the right %d", name, len(got[name]), len(want))
				}
			}
		})
	}
}

func TestWeRepairFromItsSets(t *testing.T) {
	damages := map[string]func(*fixture){"rot": func(f *fixture) { f.rot(1500, "") }}
	for name, damage := range usualDamage {
		damages[name] = damage
	}
	for name, damage := range damages {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, mixed())
			f.peer("create", "-q", "-s400", "-c31", "set.par2",
				"long", "dir/other", "dir/sub/tiny", "twin one", "twin two", "sparse")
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
	theirs := newFixture(t, files)
	theirs.peer("create", "-q", "set.par2", "data")
	ours := protected(t, files, Plan{}).want
	want := theirs.all()
	if len(ours) != len(want) {
		t.Errorf("our folder has %d files, want %d", len(ours), len(want))
	}
	for name, data := range want {
		if strings.HasSuffix(name, format.Suffix) {
			data = data[:bytes.LastIndex(data, []byte(format.Magic))]
		}
		if !bytes.HasPrefix(ours[name], data) {
			t.Errorf("our %s, of %d bytes, does not begin with the %d of par2's", name, len(ours[name]), len(data))
		}
	}
}
