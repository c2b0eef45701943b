// Gen writes package asm: the assembly for every backend, its Go declarations
// and the functions that choose between them. Run it with "go generate" in the
// repository's root.
//
// Each kernel is described once, in package kernel, by calls on the small instruction set of
// package machine. Packages x86 and arm64 implement that instruction set by writing down
// assembly. So generate runs every description on every backend, and keeps what was written.
//
// To change or add a kernel, start with the comment of package kernel. To add a backend, start
// with package machine, and take arm64 as the model. stubs.go writes the Go half of package asm.
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/rsmend/rsmend/gen/arm64"
	"github.com/rsmend/rsmend/gen/kernel"
	"github.com/rsmend/rsmend/gen/machine"
	"github.com/rsmend/rsmend/gen/x86"
)

// A target turns descriptions into one file of assembly.
type target interface {
	Shape() machine.Shape
	Emit([]machine.Func) ([]byte, error)
}

type backend struct {
	name   string // of its constant in package asm, and the end of its functions' names
	arch   string // as GOARCH
	target target
}

// The order gives the values of asm.ISA and kernels.Backend: only append.
var backends = []backend{
	{name: "AVX2", arch: "amd64", target: x86.Target{}},
	{name: "AVX2GFNI", arch: "amd64", target: x86.Target{GFNI: true}},
	{name: "AVX512GFNI", arch: "amd64", target: x86.Target{AVX512: true, GFNI: true}},
	{name: "NEON", arch: "arm64", target: arm64.Target{}},
}

// functions returns the backend's forms of all the kernels.
func (b backend) functions() (all []machine.Func) {
	for _, k := range kernel.All() {
		all = append(all, b.function(k))
		if k.OddForm {
			all = append(all, b.oddFunction(k))
		}
	}
	return all
}

// function returns the backend's form of k, such as newtonAVX2.
func (b backend) function(k kernel.Kernel) machine.Func { return k.Func(b.functionName(k)) }

// oddFunction returns its form for the odd fields, which it has only if k.OddForm.
func (b backend) oddFunction(k kernel.Kernel) machine.Func {
	return k.OddFunc(b.functionName(k) + "Odd")
}

func (b backend) functionName(k kernel.Kernel) string {
	return strings.ToLower(k.Name[:1]) + k.Name[1:] + b.name
}

func main() {
	log.SetFlags(0)
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join("..", "asm", name), text, 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the files of package asm, by name.
func generate() (map[string][]byte, error) {
	files, err := goFiles()
	if err != nil {
		return nil, err
	}
	for _, b := range backends {
		text, err := b.target.Emit(b.functions())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.name, err)
		}
		files[strings.ToLower(b.name)+"_"+b.arch+".s"] = text
	}
	return files, nil
}
