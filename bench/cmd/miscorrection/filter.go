package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rsmend/rsmend/internal/faults"
)

// A filter chooses cells by name. The zero value allows all that can be run.
type filter struct{ matrices, sources, faults choice }

// A choice is some whole names. If it is nil, it allows every name.
type choice []string

func (c choice) allows(name string) bool { return c == nil || slices.Contains(c, name) }

// newFilter takes lists of names, as the flags give them.
func newFilter(matrixList, sourceList, faultList string) (f filter, err error) {
	var matrixNames, sourceNames, faultNames []string
	for _, m := range matrices {
		matrixNames = append(matrixNames, m.String())
	}
	for _, s := range sources(nil) {
		sourceNames = append(sourceNames, s.name)
	}
	for kind := range faults.AllKinds {
		faultNames = append(faultNames, kind.String())
	}
	f.matrices, err = newChoice(matrixList, matrixNames)
	if err != nil {
		return f, err
	}
	f.sources, err = newChoice(sourceList, sourceNames)
	if err != nil {
		return f, err
	}
	f.faults, err = newChoice(faultList, faultNames)
	return f, err
}

// newChoice returns the names that begin with an item of a list, in any letter case.
func newChoice(list string, names []string) (chosen choice, err error) {
	if list == "" {
		return nil, nil
	}
	for item := range strings.SplitSeq(strings.ToLower(list), ",") {
		before := len(chosen)
		for _, name := range names {
			if strings.HasPrefix(strings.ToLower(name), item) {
				chosen = append(chosen, name)
			}
		}
		if len(chosen) == before {
			return nil, fmt.Errorf("unknown name %q; the names are %s", item, strings.Join(names, ", "))
		}
	}
	return chosen, nil
}

func (f filter) allows(c cell) bool {
	if c.source.data == nil {
		return false
	}
	return f.matrices.allows(c.matrix.String()) && f.sources.allows(c.source.name) && f.faults.allows(c.kind.String())
}
