package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/reedsolomon"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/internal/rstest"
)

// A command runs rsmend, requires an exit status, and returns its output.
type command func(t *testing.T, status int, stdin []byte, args ...string) []byte

// anyStatus accepts all but a crash.
const anyStatus = -1

func TestCommandBesidePeers(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and executes the command")
	}
	path := filepath.Join(t.TempDir(), "rsmend.exe")
	if out, err := exec.Command("go", "build", "-C", "..", "-buildvcs=false", "-o", path, "./cmd/rsmend").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	run := func(t *testing.T, status int, stdin []byte, args ...string) []byte {
		t.Helper()
		var stderr bytes.Buffer
		cmd := exec.Command(path, args...)
		cmd.Env = append(os.Environ(), "XDG_STATE_HOME="+filepath.Dir(path))
		cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
		out, err := cmd.Output()
		got := cmd.ProcessState.ExitCode()
		crashed := got < 0 || bytes.Contains(stderr.Bytes(), []byte("panic"))
		allowed := got == status || status == anyStatus && !crashed
		if !allowed {
			t.Fatalf("rsmend %v: %v, want status %d\n%s%s", args, err, status, &stderr, out[:min(len(out), 500)])
		}
		return out
	}
	t.Run("systems", func(t *testing.T) { testSystems(t, run) })
	t.Run("libfec", func(t *testing.T) { testRawAsLibfec(t, run) })
	t.Run("klauspost", func(t *testing.T) { testScrubOfKlauspost(t, run) })
}

func testRawAsLibfec(t *testing.T, run command) {
	for _, c := range []struct {
		flags   string
		params  rsmend.Params
		symbols int
	}{
		{"-n 255 -k 223", rs255, 256},
		{"--code DVB", rsmend.Params{N: 204, K: 188}, 256},
		{"--code ccsds -n 132 -k 100", rsmend.Params{N: 132, K: 100, Poly: 0x187, FirstRoot: 112, RootStep: 11, DualBasis: true}, 256},
		{"-n 200 -k 51 --poly 301 --first-root 3 --root-step 7", rsmend.Params{N: 200, K: 51, Poly: 0x12d, FirstRoot: 3, RootStep: 7}, 256},
		{"-n 63 -k 42 --poly 0x43 --first-root 1", rsmend.Params{N: 63, K: 42, Poly: 0x43, FirstRoot: 1}, 64},
	} {
		const words = 1000
		p, rng := c.params, rstest.NewRand(1)
		sent := rng.Symbols(words*p.N, c.symbols)
		newLibfec(t, p).Encode(sent)
		received := bytes.Clone(sent)
		var data []byte
		for at := 0; at < len(sent); at += p.N {
			data = append(data, sent[at:][:p.K]...)
			rng.Damage(received[at:], p.N, 1, c.symbols, (p.N-p.K)/2, 0)
		}
		if !bytes.Equal(run(t, 0, data, strings.Fields("encode --raw "+c.flags)...), sent) {
			t.Errorf("%s: the codewords are not libfec's", c.flags)
		}
		if !bytes.Equal(run(t, 0, received, strings.Fields("decode --raw "+c.flags)...), data) {
			t.Errorf("%s: libfec's codewords decode wrongly", c.flags)
		}
	}
}

// The files are made as by klauspost's examples/simple-encoder.go: Split, Encode,
// and shard i to NAME.i.
func testScrubOfKlauspost(t *testing.T, run command) {
	for matrix, opts := range map[string][]reedsolomon.Option{
		"vandermonde": nil,
		"cauchy":      {reedsolomon.WithCauchyMatrix()},
		"jerasure":    {reedsolomon.WithJerasureMatrix()},
	} {
		rng, encoder := rstest.NewRand(1), newKlauspost(t, 10, 4, opts...)
		shards, err := encoder.Split(rng.Bytes(1_234_567))
		must(t, err)
		must(t, encoder.Encode(shards))
		dir := t.TempDir()
		var paths []string
		for i, s := range shards {
			paths = append(paths, filepath.Join(dir, fmt.Sprint("file.", i)))
			switch s = bytes.Clone(s); i {
			case 2:
				continue
			case 5:
				s = s[:100_000]
			case 7:
				clear(s[50_000:110_000])
			case 12:
				copy(s[4096:], rng.Bytes(4096))
			}
			must(t, os.WriteFile(paths[i], s, 0o666))
		}
		scrub := func(status int, flags string) {
			run(t, status, nil, append(strings.Fields("scrub --data 10 --parity 4 "+flags), paths...)...)
		}
		scrub(2, "--repair --matrix zfec")
		scrub(3, "--matrix "+matrix)
		scrub(0, "--repair --matrix "+matrix)
		for i, want := range shards {
			got, err := os.ReadFile(paths[i])
			must(t, err)
			rstest.WantSlice(t, fmt.Sprintf("%s: shard %d", matrix, i), got, want)
		}
	}
}
