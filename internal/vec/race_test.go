//go:build race

package vec_test

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A child process races two kernels on purpose.
func TestRaceDetectorSeesAssembly(t *testing.T) {
	if os.Getenv("RSMEND_TEST_RACE") == "" {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "RSMEND_TEST_RACE=1")
		out, _ := child.CombinedOutput() // it is meant to fail
		if !strings.Contains(string(out), "DATA RACE") {
			t.Errorf("the child printed this, want a DATA RACE:\n%s", out)
		}
		return
	}
	f, _ := gf256.New(0x11d)
	u := vec.For(f, vec.ISA(kernels.Available()[0]))
	shared := make([]byte, 16*vec.Lanes)
	var wg sync.WaitGroup
	wg.Go(func() { u.Gather(make([]vec.Row, 16), shared, new(vec.Spare)) })
	wg.Go(func() { u.Scale(shared, shared, 2, vec.Overwrite) })
	wg.Wait()
}
