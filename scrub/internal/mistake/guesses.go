package mistake

// The mistakes that are looked for. To add one, write a guess, list it, and give it a type in errors.go.

import (
	"slices"

	"github.com/rsmend/rsmend/internal/enum"
	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// A guess looks for one kind of mistake, and returns it or nil.
type guess func(*stored.Stripe, *trial) error

// guesses are tried in order, and the first that fits is reported.
var guesses = [...]guess{guessExchangedCounts, guessMatrixAndOrder, guessSwap}

var matrices = enum.All(shard.ParseMatrix)

// guessExchangedCounts tries the count of data shards for that of parity shards, and the reverse. Too much
// parity takes a column that is mostly zeros for a damaged column of zeros. Only a perfect fit counts, because
// a code with less parity fits real damage more easily too.
func guessExchangedCounts(stripe *stored.Stripe, t *trial) error {
	data := stripe.Layout.Parity
	parity := stripe.Layout.Data
	exchanged, err := shard.New(data, parity, shard.WithMatrix(stripe.Layout.Matrix))
	if err != nil || data == parity {
		return nil // the matrix has no such shape, or it is the same one
	}
	for _, s := range t.refused {
		report, err := exchanged.Locate(s.shards)
		clean := err == nil && len(report.Corrupt) == 0

		// Past either count's limit of missing shards, a few runs of zeros would fit.
		missing := len(report.Rebuilt)
		checked := missing < parity && missing <= data
		if s.wrong > 0 && clean && checked {
			return &CountsError{Data: data, Parity: parity}
		}
	}
	return nil
}

// guessMatrixAndOrder tries every matrix, the given one first, with each order that the names suggest.
func guessMatrixAndOrder(stripe *stored.Stripe, t *trial) error {
	names := namesOf(stripe)
	orders := []order{givenOrder(len(names)), byNumbersInPath(names), byNumbersInName(names)}
	orders = slices.CompactFunc(orders, slices.Equal)

	layout := &stripe.Layout
	for _, matrix := range append([]shard.Matrix{layout.Matrix}, matrices...) {
		codec, err := shard.New(layout.Data, layout.Parity, shard.WithMatrix(matrix))
		if err != nil || codec.Matrix() != matrix {
			continue // it has no such shape
		}
		for _, o := range orders {
			if t.fits(codec, o) {
				return wrongSettings(stripe, matrix, o)
			}
		}
	}
	return nil
}

// wrongSettings returns the error for shards that fit another matrix, another order or both.
func wrongSettings(stripe *stored.Stripe, matrix shard.Matrix, o order) error {
	err := &SettingsError{Given: stripe.Layout.Matrix, Fits: matrix}
	for place, given := range o {
		if given != place {
			err.Misplaced = stripe.Shards[given].Name
			err.Before = stripe.Shards[place].Name
			break
		}
	}
	return err
}

// guessSwap tries two shards in each other's places.
func guessSwap(stripe *stored.Stripe, t *trial) error {
	shards := t.refused[0].shards
	candidates := swapCandidates(t.given, shards)
	for n, later := range candidates {
		for _, earlier := range candidates[:min(n, maxSwapCandidates)] {
			// Zeros that belong in one shard are also what damage leaves in another.
			if stored.Uniform(shards[earlier]) || stored.Uniform(shards[later]) {
				continue
			}
			swapped := givenOrder(len(shards))
			swapped[earlier] = later
			swapped[later] = earlier
			if t.fits(t.given, swapped) {
				return &SwapError{First: stripe.Shards[earlier].Name, Second: stripe.Shards[later].Name}
			}
		}
	}
	return nil
}

// swapCandidates returns the shards that may have been swapped, in order. A swap damages both of its
// shards, so they are among those that the codec blames, if it can tell.
func swapCandidates(codec *shard.Codec, shards [][]byte) []int {
	report, err := codec.Locate(shards)
	if err != nil {
		if len(shards) > maxSwapCandidates {
			return nil
		}
		return givenOrder(len(shards))
	}
	blamed := slices.Concat(report.Corrupt, report.Rebuilt)
	slices.Sort(blamed)
	tooSlow := len(blamed) > maxSwapCandidates && codec.Matrix() == shard.Leopard16
	if tooSlow || len(report.Corrupt) > maxCorruptForSwap {
		return nil // a swap is then the least of it
	}
	return blamed
}
