#!/usr/bin/env bash
# Has llvm-mca estimate the cycles of the longest innermost loop of each NEON kernel, on
# the core that is named (default neoverse-n1). That is a model's figure, not a speed.
set -euo pipefail
cd "$(dirname "$0")/.."
dir=$(mktemp -d)
trap 'rm -r "$dir"' EXIT
GOOS=linux GOARCH=arm64 go test -c -o "$dir/test" ./internal/vec

for kernel in $(go tool nm "$dir/test" | awk '$2 == "T" && /\/asm\..*NEON/ { print $3 }'); do
	llvm-objdump -d --no-show-raw-insn --disassemble-symbols="$kernel" "$dir/test" | awk -F'\t' '
		$1 !~ /^ *[0-9a-f]+: *$/ { next }
		{ gsub(/[ :]/, "", $1); line["0x" $1] = ++n; text[n] = $2 " " $3 }
		$2 ~ /^(b|b\..*|[ct]bn?z)$/ {
			text[n] = ""
			match($3, /0x[0-9a-f]+ </)
			top = line[substr($3, RSTART, RLENGTH - 2)]
			if (top > inner && n - top > last - first) { first = top; last = n }
			if (top) inner = n
		}
		END { for (i = first; i < last; i++) print text[i] }' > "$dir/loop.s"
	[ -s "$dir/loop.s" ] || continue
	llvm-mca -mtriple=aarch64 -mcpu="${1:-neoverse-n1}" "$dir/loop.s" | awk -v kernel="${kernel##*/asm.}" '
		/^Instructions:/ { n = $2 } /^Total Cycles:/ { printf "%s: %d instructions, %.0f cycles\n", kernel, n / 100, $3 / 100 }'
done
