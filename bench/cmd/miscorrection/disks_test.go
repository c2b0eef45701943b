package main

import (
	"os"
	"testing"
)

func TestFaultsOfDisks(t *testing.T) {
	files, err := realFiles(t.TempDir())
	if err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Logf("going on without real files: %v", err)
	}
	var total score
	for _, s := range append(madeUp(), files...) {
		var sum score
		for _, each := range s.run(3000) {
			sum.add(each)
		}
		if 100*sum.repaired < 99*sum.within || 100*sum.correctWrong < sum.all {
			t.Errorf("%s: %+v: Repair must mend 99%%, of faults that mislead Correct", s.name, sum)
		}
		total.add(sum)
	}
	if 10000*total.repairWrong > total.all {
		t.Errorf("Repair is wrong in %d of %d", total.repairWrong, total.all)
	}
}
