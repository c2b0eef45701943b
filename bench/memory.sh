#!/usr/bin/env bash
# Prints the peak memory of the rsmend command, as data passes through
# encode | noise | decode. The arguments are sizes in GiB; the default is 1 10.
# Needs GNU time.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/rsmend" ./cmd/rsmend

measured() { command time -f %M -o "$work/$1" "$work/rsmend" "$@" --quiet; }
peak() { echo "$((($(<"$work/$1") + 1023) / 1024)) MiB"; }

(($#)) || set -- 1 10
echo '| Data | encode | noise | decode, at 1% noise |'
echo '|---|---|---|---|'
for gib; do
	head -c "${gib}G" /dev/zero | measured encode | measured noise --rate 1% | measured decode |
		cmp - <(head -c "${gib}G" /dev/zero)
	echo "| $gib GiB | $(peak encode) | $(peak noise) | $(peak decode) |"
done
