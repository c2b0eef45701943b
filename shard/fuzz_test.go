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
		r, size := 1+int(parity%12), 1+int(length%1500)
		k, withMatrix := 1+int(data)%(256-r), shard.WithMatrix(matrices[matrix%4])
		sent := newStripe(t, newCodec(t, k, r, withMatrix), rstest.NewRand(0), size, 256)
		damaged, missing := clone(sent), 0
		for ; len(script) >= 4; script = script[4:] {
			i, from := int(script[0])%(k+r), int(script[1])*size/256
			switch {
			case damaged[i] == nil:
			case script[2] == 0:
				damaged[i], missing = nil, missing+1
			default:
				garble(rstest.NewRand(1+uint64(script[3])), damaged, from, min(size, from+1+int(script[2]-1)*size/254), i)
			}
		}
		withinBound := true
		for column := range size {
			cost := missing
			for i, s := range damaged {
				if s != nil && s[column] != sent[i][column] {
					cost += 2
				}
			}
			withinBound = withinBound && cost <= r
		}

		var first shard.Report
		var firstRepair [][]byte
		for i, b := range kernels.Available() {
			c := newCodec(t, k, r, withMatrix, shard.WithBackend(b))
			got, report := correct(t, c, sent, damaged)
			weighed, err := repair(t, c, damaged, shard.Hints{})
			if i == 0 {
				first, firstRepair = report, weighed
			}
			if !equal(weighed, firstRepair) || err == nil && equal(weighed, sent) != (got == repaired) {
				t.Fatalf("%v: Repair differs from Correct, or among the backends: %v", b, err)
			}
			if withinBound && got != repaired || !reflect.DeepEqual(report, first) {
				t.Fatalf("%v: outcome %d, within the bound: %v\n%+v\n%+v", b, got, withinBound, report, first)
			}
		}
	})
}
