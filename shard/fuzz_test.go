package shard_test

import (
	"reflect"
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
	"github.com/rsmend/rsmend/kernels"
	"github.com/rsmend/rsmend/shard"
)

// FuzzCorrect compares the backends with each other, and with the contract. Every
// four bytes of script garble a range of one shard, or drop it.
func FuzzCorrect(f *testing.F) {
	f.Add(byte(9), byte(3), byte(0), uint16(999), []byte{1, 0, 255, 1, 5, 0, 255, 2})
	f.Add(byte(9), byte(3), byte(1), uint16(999), []byte{1, 9, 40, 1, 5, 9, 40, 2, 13, 9, 40, 3, 2, 99, 1, 4})
	f.Add(byte(11), byte(7), byte(2), uint16(70), []byte{0, 0, 0, 0, 3, 0, 200, 1, 4, 0, 200, 2, 5, 0, 200, 3, 6, 9, 200, 4})
	f.Add(byte(243), byte(11), byte(3), uint16(0), []byte{0, 0, 255, 1, 255, 0, 255, 2})
	f.Fuzz(func(t *testing.T, data, parity, matrix byte, length uint16, script []byte) {
		r := 1 + int(parity%12)
		k := 1 + int(data)%(256-r)
		withMatrix := shard.WithMatrix(matrices[matrix%4])
		sent := newStripe(t, newCodec(t, k, r, withMatrix), rstest.NewRand(0), 1+int(length%1500), 256)
		damaged := runScript(sent, script)
		withinBound := isWithinBound(sent, damaged, r)

		var firstReport shard.Report
		var firstRepair [][]byte
		for i, b := range kernels.Available() {
			c := newCodec(t, k, r, withMatrix, shard.WithBackend(b))
			got, report := correct(t, c, sent, damaged)
			weighed, err := repair(t, c, damaged, shard.Hints{})
			if i == 0 {
				firstReport = report
				firstRepair = weighed
			}
			if withinBound && got != repaired {
				t.Fatalf("%v: a stripe within the bound was %v, want it repaired", b, got)
			}
			if err == nil && equal(weighed, sent) != (got == repaired) {
				t.Fatalf("%v: Repair is right: %v; want it to agree with Correct, which %v", b, equal(weighed, sent), got)
			}
			wantShards(t, b.String()+"'s Repair beside the first backend's", weighed, firstRepair)
			if !reflect.DeepEqual(report, firstReport) {
				t.Fatalf("%v reports\n%+v, want what the first backend does:\n%+v", b, report, firstReport)
			}
		}
	})
}

// runScript returns a damaged copy of a stripe.
func runScript(sent [][]byte, script []byte) [][]byte {
	damaged := clone(sent)
	size := len(sent[0])
	for ; len(script) >= 4; script = script[4:] {
		i := int(script[0]) % len(sent)
		switch {
		case damaged[i] == nil:
		case script[2] == 0:
			damaged[i] = nil
		default:
			from := int(script[1]) * size / 256
			to := min(size, from+1+int(script[2]-1)*size/254)
			garble(rstest.NewRand(1+uint64(script[3])), damaged, from, to, i)
		}
	}
	return damaged
}

// isWithinBound reports whether every column has 2·corrupt + missing ≤ parity.
func isWithinBound(sent, damaged [][]byte, parity int) bool {
	for column := range sent[0] {
		cost := 0
		for i, s := range damaged {
			switch {
			case s == nil:
				cost++
			case s[column] != sent[i][column]:
				cost += 2
			}
		}
		if cost > parity {
			return false
		}
	}
	return true
}
