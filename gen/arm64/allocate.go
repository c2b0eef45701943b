package arm64

// Linear-scan allocation: a virtual register keeps one physical register from its first mention
// to its last.

import (
	"errors"
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

// intRegisters allows R0 to R15. The linker may use R16 and R17, R18 belongs to
// the platform, R27 to the assembler and R28 to the Go runtime.
const intRegisters = 16

// none stands for an instruction or a physical register that there is not, or not yet.
const none = -1

// A lifetime is the instructions over which a register holds a value, both ends included.
type lifetime struct{ first, last int }

// lifetimes returns that of each virtual register. A value that is made before a loop and
// mentioned inside it lives to the end of the loop.
func lifetimes(code []instruction, count int) []lifetime {
	lives := slices.Repeat([]lifetime{{first: none}}, count)
	placed := map[machine.Label]int{}
	for at, in := range code {
		for _, r := range in.regs {
			if lives[r].first == none {
				lives[r].first = at
			}
			lives[r].last = at
		}
		if in.label != "" {
			placed[in.label] = at
		}
		top, jumpsBack := placed[in.target]
		if !jumpsBack {
			continue
		}
		for r, life := range lives {
			if life.first < top && life.last > top {
				lives[r].last = at
			}
		}
	}
	return lives
}

// allocate gives each virtual register the lowest physical one of its kind that is free.
func allocate(code []instruction, kinds []kind) ([]int, error) {
	lives := lifetimes(code, len(kinds))
	physical := slices.Repeat([]int{none}, len(kinds))

	// For each physical register, the last instruction that needs the value in it.
	busyUntil := [...][]int{
		integer: slices.Repeat([]int{none}, intRegisters),
		vector:  slices.Repeat([]int{none}, Target{}.Shape().Registers),
	}
	for at, in := range code {
		for _, r := range in.regs {
			if physical[r] != none {
				continue
			}
			// A result may take the register of an operand that dies here.
			pool := busyUntil[kinds[r]]
			free := slices.IndexFunc(pool, func(until int) bool { return until <= at })
			if free < 0 {
				return nil, errors.New("out of registers")
			}
			physical[r] = free
			pool[free] = lives[r].last
		}
	}
	return physical, nil
}
