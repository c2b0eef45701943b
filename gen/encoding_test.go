package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// tool runs an LLVM program. Only a developer's machine may lack one.
func tool(t *testing.T, stdin, name string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	cmd := exec.Command(name, args...)
	cmd.Stdin = strings.NewReader(stdin)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out)
}

func TestHandEncodedWords(t *testing.T) {
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	words := regexp.MustCompile(`WORD \$0x(\w+) // (.*)`).FindAllStringSubmatch(string(files["neon_arm64.s"]), -1)
	var input strings.Builder
	for _, word := range words {
		n, err := strconv.ParseUint(word[1], 16, 32)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&input, "% #x\n", binary.LittleEndian.AppendUint32(nil, uint32(n)))
	}
	out := tool(t, input.String(), "llvm-mc", "--disassemble", "-triple=aarch64", "-mcpu=cortex-a53")
	lines := strings.Split(strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(out), ".text")), "\n")
	if len(words) == 0 || len(lines) != len(words) {
		t.Fatalf("%d words gave %d lines", len(words), len(lines))
	}
	for i, line := range lines {
		if got := strings.Join(strings.Fields(line), " "); got != words[i][2] {
			t.Errorf("0x%s is %q, not %q", words[i][1], got, words[i][2])
		}
	}
}

// An instruction is one line of a disassembly.
type instruction struct{ function, bytes, text string }

// disassemble returns the kernels as they are in a linked program.
func disassemble(t *testing.T, arch string, args ...string) (all []instruction) {
	program := filepath.Join(t.TempDir(), "program")
	build := exec.Command("go", "test", "-c", "-o", program, "./internal/vec")
	build.Dir, build.Env = "..", append(os.Environ(), "GOOS=linux", "GOARCH="+arch, "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	symbols := regexp.MustCompile(`\S+/asm\.\w+\.abi0`).FindAllString(tool(t, "", "llvm-nm", program), -1)
	args = append(args, "--disassemble-symbols="+strings.Join(symbols, ","), program)
	var function string
	for line := range strings.Lines(tool(t, "", "llvm-objdump", args...)) {
		if name, ok := strings.CutSuffix(line, ".abi0>:\n"); ok {
			function = name[strings.LastIndex(name, ".")+1:]
		} else if code, text, ok := strings.Cut(line, "\t"); ok && function != "" {
			_, code, _ = strings.Cut(code, ":")
			all = append(all, instruction{function, strings.TrimSpace(code), strings.TrimSpace(text)})
		}
	}
	if len(all) < 1000 {
		t.Fatalf("found only %d instructions", len(all))
	}
	return all
}

// No emulator here has GFNI without AVX-512, so the encodings are read instead.
func TestAVX2HasNoAVX512Encoding(t *testing.T) {
	evex, galois := map[bool]int{}, 0
	for _, in := range disassemble(t, "amd64") {
		wide := strings.Contains(in.function, "AVX512")
		if strings.HasPrefix(in.bytes, "62 ") {
			evex[wide]++
		}
		if strings.HasPrefix(in.text, "vgf2p8") && !strings.Contains(in.function, "GFNI") {
			galois++
		}
	}
	if evex[false] > 0 || galois > 0 || evex[true] == 0 {
		t.Errorf("EVEX encodings: %d in AVX2, %d in AVX-512; GFNI outside its backends: %d", evex[false], evex[true], galois)
	}
}

func TestNEONIsBaselineAndSparesReservedRegisters(t *testing.T) {
	reserved := regexp.MustCompile(`\b[wx](16|17|18|28|29|30)\b`)
	for _, in := range disassemble(t, "arm64", "--mcpu=cortex-a53", "--mattr=-crypto,-crc") {
		if strings.Contains(in.text, "unknown") || reserved.MatchString(in.text) {
			t.Errorf("%s: %s %s", in.function, in.bytes, in.text)
		}
	}
}
