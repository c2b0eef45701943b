// Gen writes package asm: the assembly for every backend, its Go declarations
// and the functions that choose between them. Run it with "go generate" in the
// repository's root.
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

type target interface {
	Shape() machine.Shape
	Emit([]machine.Func) ([]byte, error)
}

type backend struct {
	name, arch string
	target     target
}

// The order gives the values of asm.ISA and kernels.Backend: only append.
var backends = []backend{
	{"AVX2", "amd64", x86.Target{}},
	{"AVX2GFNI", "amd64", x86.Target{GFNI: true}},
	{"AVX512GFNI", "amd64", x86.Target{AVX512: true, GFNI: true}},
	{"NEON", "arm64", arm64.Target{}},
}

// funcs returns the backend's forms of k: one, or two if odd fields need their own.
func (b backend) funcs(k kernel.Kernel) []machine.Func {
	name := strings.ToLower(k.Name[:1]) + k.Name[1:] + b.name
	funcs := []machine.Func{k.Func(name, false)}
	if k.OddForm {
		funcs = append(funcs, k.Func(name+"Odd", true))
	}
	return funcs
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

func generate() (map[string][]byte, error) {
	files, err := goFiles()
	if err != nil {
		return nil, err
	}
	for _, b := range backends {
		var funcs []machine.Func
		for _, k := range kernel.All() {
			funcs = append(funcs, b.funcs(k)...)
		}
		text, err := b.target.Emit(funcs)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", b.name, err)
		}
		files[strings.ToLower(b.name)+"_"+b.arch+".s"] = text
	}
	return files, nil
}
