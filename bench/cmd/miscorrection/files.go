package main

// Files that real programs wrote, each before and after some changes.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/rsmend/rsmend/internal/faults"
)

// script works on part of Go's source, and leaves NAME.0 and NAME.1. It fixes every time
// and identifier, so that a seed meets the same bytes in the next run.
const script = `
PATH=$PATH:/sbin:/usr/sbin
cp -rL "$(go env GOROOT)/src/encoding" tree
chmod -R u+w tree
export E2FSPROGS_FAKE_TIME=1700000000
id=01234567-89ab-cdef-0123-456789abcdef

mkfs.ext4 -q -b 4096 -U $id -E hash_seed=$id -d tree ext4.0 16M
find tree -mindepth 1 -printf '/%P\n' | while read -r f; do
	for field in atime ctime mtime; do echo "set_inode_field $f $field @$E2FSPROGS_FAKE_TIME"; done
done | debugfs -w -f - ext4.0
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

var fileNames = []string{"ext4", "SQLite", "tar"}

// realFiles makes the files in a directory, and returns them by name.
func realFiles(dir string) (map[string]faults.Source, error) {
	cmd := exec.Command("bash", "-ec", script)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("making the files: %w\n%s", err, out)
	}
	files := map[string]faults.Source{}
	for _, name := range fileNames {
		before, err := os.ReadFile(filepath.Join(dir, name+".0"))
		if err != nil {
			return nil, err
		}
		after, err := os.ReadFile(filepath.Join(dir, name+".1"))
		if err != nil {
			return nil, err
		}
		files[name] = faults.File{Before: before, After: after}
	}
	return files, nil
}
