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

// Each WORD of the NEON kernels has a comment that says what it is meant to encode.
func TestHandEncodedWords(t *testing.T) {
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	words := regexp.MustCompile(`WORD \$0x(\w+) // (.*)`).FindAllStringSubmatch(string(files["neon_arm64.s"]), -1)
	if len(words) == 0 {
		t.Fatal("found no WORD in the NEON kernels, want some")
	}
	var input strings.Builder
	for _, word := range words {
		n, err := strconv.ParseUint(word[1], 16, 32)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&input, "% #x\n", binary.LittleEndian.AppendUint32(nil, uint32(n)))
	}
	out := tool(t, input.String(), "llvm-mc", "--disassemble", "-triple=aarch64", "-mcpu=cortex-a53")
	out = strings.TrimPrefix(strings.TrimSpace(out), ".text")
	lines := strings.Split(strings.TrimSpace(out), "\n")
	if len(lines) != len(words) {
		t.Fatalf("the disassembly has %d lines, want one for each of %d words", len(lines), len(words))
	}
	for i, line := range lines {
		encoding, want := words[i][1], words[i][2]
		got := strings.Join(strings.Fields(line), " ")
		if got != want {
			t.Errorf("0x%s is %q, want %q", encoding, got, want)
		}
	}
}

// An instruction is one line of a disassembly.
type instruction struct{ function, bytes, text string }

// disassemble returns the kernels as they are in a linked program.
func disassemble(t *testing.T, arch string, args ...string) (all []instruction) {
	program := filepath.Join(t.TempDir(), "program")
	build := exec.Command("go", "test", "-c", "-o", program, "./internal/vec")
	build.Dir = ".."
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH="+arch, "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	symbols := regexp.MustCompile(`\S+/asm\.\w+\.abi0`).FindAllString(tool(t, "", "llvm-nm", program), -1)
	args = append(args, "--disassemble-symbols="+strings.Join(symbols, ","), program)
	var function string
	for line := range strings.Lines(tool(t, "", "llvm-objdump", args...)) {
		if name, ok := strings.CutSuffix(line, ".abi0>:\n"); ok {
			function = name[strings.LastIndex(name, ".")+1:]
			continue
		}
		addressAndBytes, text, ok := strings.Cut(line, "\t")
		if !ok || function == "" {
			continue
		}
		_, code, _ := strings.Cut(addressAndBytes, ":")
		code, text = strings.TrimSpace(code), strings.TrimSpace(text)
		all = append(all, instruction{function: function, bytes: code, text: text})
	}
	const fewest = 1000 // the kernels have many more, so this fails only if the parsing does
	if len(all) < fewest {
		t.Fatalf("found %d instructions, want at least %d", len(all), fewest)
	}
	return all
}

// No emulator here has GFNI without AVX-512, so the encodings are read instead.
func TestAVX2HasNoAVX512Encoding(t *testing.T) {
	sawEVEX := false
	for _, in := range disassemble(t, "amd64") {
		isEVEX := strings.HasPrefix(in.bytes, "62 ")
		sawEVEX = sawEVEX || isEVEX
		if isEVEX && !strings.Contains(in.function, "AVX512") {
			t.Errorf("%s has %q encoded as %s, want no EVEX outside AVX-512", in.function, in.text, in.bytes)
		}
		if strings.HasPrefix(in.text, "vgf2p8") && !strings.Contains(in.function, "GFNI") {
			t.Errorf("%s has %q, want no GFNI outside its backends", in.function, in.text)
		}
	}
	if !sawEVEX {
		t.Error("found no EVEX encoding, want some in the AVX-512 kernels")
	}
}

func TestNEONIsBaselineAndSparesReservedRegisters(t *testing.T) {
	reserved := regexp.MustCompile(`\b[wx](16|17|18|28|29|30)\b`)
	for _, in := range disassemble(t, "arm64", "--mcpu=cortex-a53", "--mattr=-crypto,-crc") {
		if strings.Contains(in.text, "unknown") {
			t.Errorf("%s has the encoding %s, want only those that a Cortex-A53 knows", in.function, in.bytes)
		}
		if reserved.MatchString(in.text) {
			t.Errorf("%s has %q, want no reserved register", in.function, in.text)
		}
	}
}
