#!/usr/bin/env bash
# Counts the instructions that the NEON kernels execute per codeword of RS(255,223),
# by tracing them under qemu-aarch64. That guides tuning; it is not a speed.
set -euo pipefail
cd "$(dirname "$0")"
dir=$(mktemp -d)
trap 'rm -r "$dir"' EXIT
GOOS=linux GOARCH=arm64 go test -c -o "$dir/bench" .
addresses=$(go tool nm -n "$dir/bench" | awk '/\/asm\..*NEON/ { first = first ? first : $1; open = 1; next }
	open { last = $1; open = 0 } END { print "0x" first "..0x" last }')

count() { # benchmark, iterations
	qemu-aarch64 -singlestep -d exec,nochain -dfilter "$addresses" \
		"$dir/bench" -test.run='^$' -test.bench="$1/impl=neon" -test.benchtime="$2x" 2>&1 | grep -c '^Trace'
}

for work in '^BenchmarkEncode$' '^BenchmarkDecode$/errors='{0,1,16}'$'; do
	echo "${work//[$^]/}: $((($(count "$work" 2) - $(count "$work" 1)) / 2048))"
done
