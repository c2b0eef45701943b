// Package enum lists the constants of a public type that has no such list in its API, so that
// no other package has to keep a copy.
package enum

// A Named is a type whose constants count up from 0, and have names.
type Named interface {
	~int
	String() string
}

// All returns the values from 0 up to the first whose name parse does not know.
func All[T Named](parse func(name string) (T, error)) (all []T) {
	for value := T(0); ; value++ {
		if _, err := parse(value.String()); err != nil {
			return all
		}
		all = append(all, value)
	}
}
