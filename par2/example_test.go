package par2_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/rsmend/rsmend/par2"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func Example() {
	dir := must(os.MkdirTemp("", "example"))
	defer func() { _ = os.RemoveAll(dir) }()
	file, set := filepath.Join(dir, "notes"), filepath.Join(dir, "notes.par2")
	var text []byte
	for i := range 20_000 {
		text = fmt.Appendf(text, "line %04x\n", i)
	}
	must(0, os.WriteFile(file, text, 0o666))

	ctx := context.Background()
	must(par2.Protect(ctx, set, []string{file}, par2.Plan{Percent: 5}, par2.Options{}))

	// A bit flips in every kilobyte.
	for at := 0; at < len(text); at += 1001 {
		text[at] ^= 4
	}
	must(0, os.WriteFile(file, text, 0o666))

	report := must(par2.Repair(ctx, set, par2.Options{}))
	fmt.Println(report.Status, report.BadSlices, "bad slices with", report.RecoverySlices)
	// Output: repaired 200 bad slices with 100
}
