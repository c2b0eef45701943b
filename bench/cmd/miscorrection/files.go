package main

// Files that real programs wrote, each before and after some changes.

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/rsmend/rsmend/internal/faults"
)

// script works on part of Go's source, and leaves NAME.0 and NAME.1.
const script = `
PATH=$PATH:/sbin:/usr/sbin
cp -rL "$(go env GOROOT)/src/encoding" tree
chmod -R u+w tree
export E2FSPROGS_FAKE_TIME=1700000000

mkfs.ext4 -q -b 4096 -d tree ext4.0 16M
cp ext4.0 ext4.1
for f in tree/json/*.go; do echo "rm ${f#tree}"; echo "write $f new-${f##*/}"; done | debugfs -w -f - ext4.1

sqlite3 SQLite.0 "
	create table file(name, mode, body, reads);
	insert into file select name, mode, data, 0 from fsdir('tree') where name like '%.go' order by name;
	create table event(id integer primary key, kind, size);
	insert into event select value, 'kind ' || (value % 17), value * 7919 % 100003 from generate_series(1, 60000);
	create index by_size on event(size);"
cp SQLite.0 SQLite.1
sqlite3 SQLite.1 "
	update file set reads = 2 where rowid % 3 = 0;
	update event set size = size + 1 where id % 997 = 0;
	delete from event where id between 20000 and 23000;"

tar --sort=name --mtime=@1700000000 -cf tar.0 tree
sed -i 's/Copyright 20/Copyright 21/' tree/[b-j]*/*.go
echo '// more' >>tree/xml/marshal.go
tar --sort=name --mtime=@1700000000 -cf tar.1 tree
`

func realFiles(dir string) (sources []source, err error) {
	cmd := exec.Command("bash", "-ec", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("making the files: %w\n%s", err, out)
	}
	for _, name := range []string{"ext4", "SQLite", "tar"} {
		var f file
		for version := range f {
			if f[version], err = os.ReadFile(filepath.Join(dir, fmt.Sprint(name, ".", version))); err != nil {
				return nil, err
			}
		}
		sources = append(sources, source{name, f.stripe})
	}
	return sources, nil
}

// A file is its bytes before and after.
type file [2][]byte

// stripe takes one row of sectors that is in use. They are neighbours in the file, as
// under RAID, or far apart, as when it is split.
func (f file) stripe(c faults.Codec, rng *rand.Rand, k faults.Kind) (*faults.Stripe, bool) {
	for {
		sectors := min(len(f[0]), len(f[1])) / faults.Sector
		stride := [...]int{1, sectors / c.DataShards()}[rng.IntN(2)]
		first := rng.IntN(sectors - stride*(c.DataShards()-1))
		var data [2][][]byte
		var used, changed bool
		for i := range c.DataShards() {
			for version := range f {
				data[version] = append(data[version], f[version][(first+i*stride)*faults.Sector:][:faults.Sector])
			}
			used = used || bytes.Count(data[0][i], []byte{0}) < faults.Sector
			changed = changed || !bytes.Equal(data[0][i], data[1][i])
		}
		if k == faults.Stale && !changed || k != faults.Stale && !used {
			continue
		}
		s := faults.New(c, rng, data[0])
		switch k {
		case faults.Stale:
			s.Update(data[1], 0, faults.Sector)
		case faults.Rebuilt:
			s.Rebuild(0, faults.Sector)
		default:
			return s, 2*s.Hit(k, func() (int, int) { return 0, faults.Sector }) <= c.ParityShards()
		}
		return s, false
	}
}
