package arm64

import (
	"errors"
	"slices"

	"github.com/rsmend/rsmend/gen/machine"
)

// intRegisters allows R0 to R15. The linker may use R16 and R17, R18 belongs to
// the platform, R27 to the assembler and R28 to the Go runtime.
const intRegisters = 16

// A lifetime is the range of instructions over which a register holds a value.
type lifetime struct{ first, last int }

// lifetimes spans each register's first and last mention. A value that is made
// before a loop and mentioned inside it lives to the end of the loop.
func lifetimes(code []instruction, count int) []lifetime {
	lives := slices.Repeat([]lifetime{{first: -1}}, count)
	placed := map[machine.Label]int{}
	for at, in := range code {
		for _, r := range in.regs {
			if lives[r].first < 0 {
				lives[r].first = at
			}
			lives[r].last = at
		}
		if in.label != "" {
			placed[in.label] = at
		}
		if top, backward := placed[in.target]; backward {
			for r, life := range lives {
				if life.first < top && life.last > top {
					lives[r].last = at
				}
			}
		}
	}
	return lives
}

// allocate gives each virtual register the lowest physical one that is free.
func allocate(code []instruction, isVector []bool) ([]int, error) {
	lives := lifetimes(code, len(isVector))
	physical := slices.Repeat([]int{-1}, len(isVector))
	busyUntil := map[bool][]int{
		false: slices.Repeat([]int{-1}, intRegisters),
		true:  slices.Repeat([]int{-1}, Target{}.Shape().Registers),
	}
	for at, in := range code {
		for _, r := range in.regs {
			if physical[r] >= 0 {
				continue
			}
			// A result may take the register of an operand that dies here.
			pool := busyUntil[isVector[r]]
			physical[r] = slices.IndexFunc(pool, func(until int) bool { return until <= at })
			if physical[r] < 0 {
				return nil, errors.New("out of registers")
			}
			pool[physical[r]] = lives[r].last
		}
	}
	return physical, nil
}
