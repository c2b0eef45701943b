package scrub_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/rsmend/rsmend/scrub"
)

// With one data shard, the parity shards are copies of it.
func ExampleRun() {
	var shards []scrub.Shard
	for _, text := range []string{"two copies outvote one", "two cop??s outvote one", "two copies outvote one"} {
		shards = append(shards, scrub.Shard{Reader: strings.NewReader(text), Size: int64(len(text))})
	}
	report, err := scrub.Run(context.Background(), shards, scrub.Options{Data: 1, Parity: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Status, report.Shards[1].Corrupt)
	// Output: repairable [{7 2}]
}

func ExampleFiles() {
	dir, err := os.MkdirTemp("", "stripe")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	var paths []string
	for i, text := range []string{"new", "old", "old"} {
		paths = append(paths, filepath.Join(dir, fmt.Sprint(i)))
		if err := os.WriteFile(paths[i], []byte(text), 0o666); err != nil {
			log.Fatal(err)
		}
	}
	show := func() {
		b, _ := os.ReadFile(paths[0])
		fmt.Println(string(b))
	}

	ctx, options := context.Background(), scrub.Options{Data: 1, Parity: 2, Repair: true}
	report, err := scrub.Files(ctx, paths, options, scrub.Journal{Path: filepath.Join(dir, "journal")})
	if err != nil {
		log.Fatal(err)
	}
	show()
	if _, err := scrub.Undo(ctx, report.Journal, false); err != nil {
		log.Fatal(err)
	}
	show()
	// Output:
	// old
	// new
}
