package main

// Tests on real disks and file systems. Those that need loop devices or mounts are skipped
// where the user may not have them.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// prelude has the helpers of the scripts below. Status 77 skips a test.
const prelude = `set -eu
undo=()
trap 'for ((i = ${#undo[@]} - 1; i >= 0; i--)); do eval "${undo[i]}" || true; done' EXIT
need() { "$@" || exit 77; }
random() { head -c "$1" /dev/urandom >"$2"; }
put() { printf %s "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }
exits() { local got=0; "${@:2}" >said 2>&1 || got=$?; cat said; ((got == $1)) || { echo "status $got, want $1: ${*:2}"; exit 1; }; }
said() { grep -q -e "$1" said || { echo "want the words: $1"; exit 1; }; }
scrub() { rsmend scrub --data 4 --parity 2 "$@"; }
stripe() { for i in 0 1 2 3; do random "$2" "$1.$i"; done; scrub --repair --no-undo -q "$1".{0..5}; }
mounted() { mkdir -p "${@: -1}"; need mount "$@"; undo+=("umount $PWD/${*: -1}"); }
ext4() { truncate -s 32M "$1"; need mkfs.ext4 -qF -b 4096 "$1"; }
loop() {
	local node
	node=$(losetup -f --show "$1") || exit 77
	undo+=("losetup -d $node")
	need cp -a "$node" "$2"
	need head -c0 "$2"
}
nobody() { setpriv --reuid 65534 --regid 65534 --clear-groups ./rsmend "$@"; }
unprivileged() { need test "$(id -u)" = 0; cp "$(command -v rsmend)" .; chmod 755 . ..; }
# rot changes the first sector of a file in an image, behind the back of the cache.
rot() {
	sync -f "$2"
	head -c 100 /dev/urandom | dd of="$1" bs=4096 conv=notrunc,fsync status=none \
		seek="$(filefrag -b4096 -v "$2" | awk '/^ +0:/ {print $4+0}')"
}
# failing runs a command whose calls on one file go as strace's inject option says.
failing() { strace -fo /dev/null -P "$PWD/$1" -e inject="$2" "${@:3}"; }
tracing() { need strace -o /dev/null true; }
`

var systemScripts = map[string]string{
	"the cache hides no rot": `
ext4 image; mounted -o loop image m
stripe m/s 100001; cp m/s.1 want
rot image m/s.1
exits 0 scrub --direct=false m/s.{0..5}
exits 3 scrub m/s.{0..5}
exits 0 scrub --repair m/s.{0..5}
dd if=m/s.1 iflag=direct bs=4096 status=none | cmp - want

rsmend encode want -o m/stream; cp want m/file; rsmend protect m/file
rot image m/stream; rot image m/file
for name in m/stream m/file.par2; do
	exits 0 rsmend verify $name
	exits 3 rsmend verify --direct $name
	exits 0 rsmend repair --direct $name
	exits 0 rsmend verify --direct $name
done

mount -o remount,ro m; cat m/s.* >/dev/null; rot image m/s.2
exits 3 scrub m/s.{0..5}`,

	"a cache that cannot be bypassed is reported": `
mounted -t ramfs none m
stripe m/s 5000; rsmend encode m/s.0 -o m/stream; rsmend protect m/s.0
exits 0 scrub -q m/s.{0..5}; said 'cache could not be bypassed'
exits 0 scrub --json m/s.{0..5}; said '"cached":true'
exits 0 rsmend verify --direct m/stream; said 'cache could not be bypassed'
exits 0 rsmend verify --direct --json m/s.0.par2; said '"cached":true'`,

	"a write that is lost is noticed": `
tracing; stripe s 10000; put s.1 5000 oops
exits 2 failing s.1 pwrite64:retval=4 rsmend scrub --data 4 --parity 2 --repair "$PWD"/s.{0..5}
said 'reads back wrong within bytes 4096-8191'`,

	"a shard that cannot be opened or read is lost": `
tracing; stripe s 10000; cp s.2 want
for fault in newfstatat,openat:error=EIO openat:error=EUCLEAN openat:error=ESTALE pread64:error=EUCLEAN pread64:error=ENXIO; do
	exits 3 failing s.2 $fault rsmend scrub --data 4 --parity 2 "$PWD"/s.{0..5}
	said 'shard 2): \(lost\|unreadable\)'
done
put s.2 0 mine; cp s.2 old
exits 0 failing s.2 openat:error=EIO rsmend scrub --data 4 --parity 2 --zero-pad --repair --undo j "$PWD"/s.{0..5}
cmp s.2 want; cmp s.2.1 old
exits 0 rsmend undo j; said 's.2: kept the repair'

# Undo leaves a lost shard alone, whatever has become of it.
cp old s.2
exits 2 failing s.2 openat,linkat,renameat,renameat2:error=EIO rsmend scrub --data 4 --parity 2 --repair --undo k "$PWD"/s.{0..5}
exits 0 rsmend undo --force k; cmp s.2 old
cp want s.2; put s.0 0 oops; cp s.0 old
exits 2 failing s.2 pread64:error=ETIMEDOUT rsmend scrub --data 4 --parity 2 --repair --suspect 0 --undo l "$PWD"/s.{0..5}
exits 2 failing s.0 openat:error=EIO rsmend undo --force l
exits 0 rsmend undo l; cmp s.0 old`,

	"a disk that has gone is not made a file": `
stripe s 65536; mkdir dev
for i in 0 1 2 4 5; do loop s.$i dev/sd$i; done
exits 3 scrub dev/sd{0..5}; said 'a disk that has gone'
exits 2 scrub --repair dev/sd{0..5}
test ! -e dev/sd3
exits 2 scrub --repair s.{0..2} /dev/rsmend-test-disk s.{4..5}
test ! -e /dev/rsmend-test-disk

# A file among files is still rebuilt.
mkdir files; cp s.3 s.4 files
exits 0 scrub --repair dev/sd{0..2} files/s.{3..5}
cmp files/s.5 s.5`,

	"a mounted disk is not written": `
ext4 image; loop image disk; echo note >note
exits 0 rsmend scrub --data 1 --parity 1 --repair --no-undo image copy
mounted -o ro disk m; put copy 5000000 x; cat disk >want
exits 2 rsmend scrub --data 1 --parity 1 --repair --suspect 0 disk copy; said 'mounted or in use'
exits 2 rsmend encode note --force -o disk; said 'mounted or in use'
exits 2 rsmend scrub --data 1 --parity 1 --repair --suspect 0 image copy; said 'image, as /dev/loop.*mounted or in use'
exits 2 rsmend encode note --force -o image; said 'mounted or in use'
cmp disk want`,

	"a disk that cannot take its repair holds up no other": `
for i in 0 1 2 3; do random 65536 s.$i; done; scrub --repair -q s.{0..5}; cp s.0 want
ext4 image; mounted -o loop image m; cp s.1 m; put m/s.1 0 oops; mount -o remount,ro m
put s.0 9000 oops
exits 2 scrub --repair s.0 m/s.1 s.{2..5}; said 'where it is: read-only file system'
cmp s.0 want
head -c 32768 s.1 >half; loop half small
exits 3 scrub s.0 small s.{2..5}; said 'the disk is too small'`,

	"bad sectors are named": `
tracing; random 100000 file; rsmend protect -b 10 file; rsmend encode file -o stream
exits 1 failing file pread64:error=EIO rsmend verify "$PWD/file.par2"; said 'sectors that the disk could not read'

# The disk ends before the stream's last sector.
ext4 image; loop image disk; mounted disk m; cp stream m; mount -o remount,ro m
last=$(filefrag -b4096 -v m/stream | awk '/last/ {print $5+0}')
truncate -s $((last * 4096)) image; losetup -c "$PWD/disk"
exits 3 rsmend verify --direct m/stream; said 'repairable: .*the disk gave read errors'`,

	"a want of permission is no damage": `
unprivileged; mkdir d open; chmod 777 open
seq 100000 >d/a; seq 1000 >open/b; cp open/b want; rsmend protect -o set.par2 d open
put d/a 0 X; put open/b 0 X
exits 2 nobody repair set.par2; said '^d/a: it cannot be written: permission denied'
cmp open/b want
chmod 600 d/a; put open/b 0 X
exits 2 nobody verify --json set.par2; said '^{"status":"failed"'
test "$(grep -c uncorrectable said)" = 0

seq 100 >fine; rsmend protect -b 4 fine; chmod 600 fine.vol*
exits 2 nobody verify fine.par2; said '^fine.vol.*: it cannot be read'

seq 50000 >moved; rsmend protect moved; mv moved closed; chmod 600 closed
exits 2 nobody verify moved.par2; said 'cannot be repaired without closed'

# What root brings back belongs to the set's owner.
mkdir -p home/d; cd home; seq 100 >d/private; chmod 600 d/private; rsmend protect -r 100 d
chown 65534 d*.par2; rm -r d
exits 0 rsmend repair d.par2; test "$(stat -c %u:%a d d/private | xargs)" = '65534:700 65534:600'
cd ..

stripe s 5000; chmod 600 s.{0..2}; rm s.0
exits 0 scrub --repair s.{0..5}; test "$(stat -c %a s.0)" = 600
exits 2 nobody scrub --data 4 --parity 2 s.{0..5}; said '^s.1 (shard 1): lost: permission denied'`,

	"what is rebuilt is sparse": `
small() { (($(du -k "$1" | cut -f1) <= 64)) || { du -k "$1"; exit 1; }; }
for i in 0 1 2 3; do random 8192 s.$i; truncate -s 32M s.$i; done
need test "$(du -k s.0 | cut -f1)" -le 64
scrub --repair -q s.{0..5}; cp s.1 want; cp s.2 also
rm s.1; truncate -s 100 s.2
exits 0 scrub --repair --undo journal s.{0..5}
cmp s.1 want; small s.1; cmp s.2 also; small s.2
exits 0 rsmend undo journal
rsmend protect want; cp want s.1; put want 20000000 oops
exits 0 rsmend repair want.par2
cmp s.1 want; small want`,

	"times of modification": `
timed() { test "$(stat -c %Y "$1")" = 1000000000 || { echo "$1 has a new time"; exit 1; }; }
stripe s 10000; rsmend encode s.0 -o stream
put s.1 0 oops; put stream 500 oops; touch -d @1000000000 s.1 stream
exits 0 scrub --repair --undo journal s.{0..5}
exits 0 rsmend undo journal; timed s.1
exits 0 scrub --repair --length 4096 --undo part s.{0..5}
exits 0 rsmend undo part; timed s.1
exits 0 scrub --repair --length 4096 --undo edited s.{0..5}
put s.1 9000 new; touch -d @4000000000 s.1
exits 0 rsmend undo edited; test "$(stat -c %Y s.1)" != 1000000000
exits 0 rsmend repair stream; timed stream`,

	"names that are not UTF-8": `
stripe $'caf\xe9' 100
exits 0 scrub --json $'caf\xe9'.{0..5}; said '"path":"caf\\udce9.0"'`,
}

func TestOnTheSystem(t *testing.T) {
	if testing.Short() {
		t.Skip("executes the command")
	}
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip(err)
	}
	for name, script := range systemScripts {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			cmd := exec.Command("bash", "-c", fmt.Sprintf("umask 022\n%s%s", prelude, script))
			cmd.Dir = dir
			cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+filepath.Join(dir, "state"))
			out, err := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() == 77 {
				t.Skip(strings.TrimSpace(string(out)))
			}
			if err != nil {
				t.Errorf("the script ended with %v, want success; it said:\n%s", err, out)
			}
		})
	}
}
