package rsmend_test

// The rules of docs/architecture.md that the compiler does not enforce.

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/rsmend/rsmend"

// importers returns, for each package of this module, the directories whose files import it.
// Both are given from the root, which is ".". It reads the other modules too.
func importers(t *testing.T, withTests bool) map[string]map[string]bool {
	if testing.Short() {
		t.Skip("no processor affects this")
	}
	found := map[string]map[string]bool{}
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") {
			return err
		}
		if strings.HasSuffix(name, "_test.go") && !withTests {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			rest, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			imported := path.Clean("." + rest)
			if !ours || imported == path.Dir(name) {
				continue
			}
			if found[imported] == nil {
				found[imported] = map[string]bool{}
			}
			found[imported][path.Dir(name)] = true
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func isShared(dir string) bool { return strings.HasPrefix(dir, "internal/") }

func TestSharedPackagesImportNothingAbove(t *testing.T) {
	below := []string{"asm", "gf256", "kernels"}
	for imported, users := range importers(t, false) {
		if isShared(imported) || slices.Contains(below, imported) {
			continue
		}
		for user := range users {
			if isShared(user) {
				t.Errorf("%s imports %s, want only shared packages and %v", user, imported, below)
			}
		}
	}
}

func TestAPackageWithOneUserLiesUnderIt(t *testing.T) {
	for imported, users := range importers(t, true) {
		owners := map[string]bool{}
		for user := range users {
			top, _, _ := strings.Cut(user, "/")
			owners[top] = true
		}
		// The root's own packages have nowhere else to lie.
		needed := len(owners) > 1 || owners["."] || owners["internal"]
		if isShared(imported) && !needed {
			t.Errorf("%s is used only in %v, want it in the internal directory there", imported, slices.Collect(maps.Keys(owners)))
		}
	}
}
