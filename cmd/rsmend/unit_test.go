package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream"
)

// This runs the demo without executing a program, so it works under emulation.
func TestDemoInProcess(t *testing.T) {
	var out bytes.Buffer
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs([]string{"demo"})
	if err := root.Execute(); err != nil || !strings.Contains(out.String(), "5,952 bytes in 372 codewords; 0 beyond") {
		t.Errorf("error %v, output:\n%s", err, &out)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "é \"a\\b\"\x1b[2J\n\x7f\u009b\u202e"
	if got, want := printable(name+"\xff"), `é "a\b"\x1b[2J\n\x7f\u009b\u202e\xff`; got != want {
		t.Errorf("printable = %s, want %s", got, want)
	}
	var out bytes.Buffer
	var back string
	if err := printJSON(&out, name); err != nil || json.Unmarshal(out.Bytes(), &back) != nil || back != name {
		t.Errorf("JSON %q reads back as %q, with error %v", &out, back, err)
	}
	if strings.ContainsAny(out.String(), "\x1b\x7f\u009b\u202e") {
		t.Errorf("JSON %q holds a control character", &out)
	}
}

// damageZeros returns n zeros as damaged by d, in chunks of the given size.
func damageZeros(d damager, n, chunk int) []byte {
	b := make([]byte, n)
	for part := range slices.Chunk(b, chunk) {
		d.apply(part)
	}
	return b
}

func nonZero(b []byte) int { return len(b) - bytes.Count(b, []byte{0}) }

func TestScatterNoise(t *testing.T) {
	for _, c := range []struct {
		rate     float64
		min, max int
	}{{1e-300, 0, 0}, {0.01, 870, 1130}, {0.5, 49_400, 50_600}, {1, 100_000, 100_000}} {
		whole := damageZeros(newScatterNoise(c.rate, newChance(1, 1, nil)), 100_000, 100_000)
		if n := nonZero(whole); n < c.min || n > c.max {
			t.Errorf("rate %v changed %d bytes", c.rate, n)
		}
		if !bytes.Equal(whole, damageZeros(newScatterNoise(c.rate, newChance(1, 1, nil)), 100_000, 7)) {
			t.Errorf("rate %v depends on the chunks", c.rate)
		}
	}
}

func TestBurstNoise(t *testing.T) {
	for _, chunk := range []int{1, 64, 10_000} {
		for cell := range slices.Chunk(damageZeros(burstsEvery(100, 30, newChance(1, 1, nil)), 10_000, chunk), 100) {
			if run := bytes.Trim(cell, "\x00"); len(run) != 30 || nonZero(run) != 30 {
				t.Fatalf("an interval holds %v", cell)
			}
		}
		if b := damageZeros(burstAt(50, 100, newChance(1, 1, nil)), 1000, chunk); nonZero(b) != 100 || nonZero(b[50:150]) != 100 {
			t.Errorf("a burst at 50 gave %v", b)
		}
	}
}

func TestWordNoise(t *testing.T) {
	code, err := rsmend.New(rsmend.Params{N: 15, K: 9, Poly: 0x13, Interleave: 3})
	if err != nil {
		t.Fatal(err)
	}
	var errorsIn [100][3]int
	for i, b := range damageZeros(newWordNoise(code.Params(), 4, newChance(1, 1, code)), 4500, 90) {
		if b > 15 {
			t.Fatalf("byte %d is %d, outside GF(16)", i, b)
		}
		errorsIn[i/45][i%3] += min(int(b), 1)
	}
	for frame, got := range errorsIn {
		if got != [3]int{4, 4, 4} {
			t.Errorf("frame %d has %v errors", frame, got)
		}
	}
}

func TestFullListStillCoversEveryLoss(t *testing.T) {
	var r decodeReport
	for i := range int64(maxListed + 5) {
		r.addLoss(&stream.DamageError{Offset: 10 * i, Length: 2, InputOffset: 20 * i, InputLength: 3})
	}
	want := loss{"several", 10 * (maxListed - 1), 52, 20 * (maxListed - 1), 103}
	if got := r.Losses[len(r.Losses)-1]; len(r.Losses) != maxListed || got != want || r.LostBytes != 2*(maxListed+5) {
		t.Errorf("%d losses of %d bytes, the last %+v", len(r.Losses), r.LostBytes, got)
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]byteCount{
		"0": 0, "4096": 4096, "7B": 7, "1,048,576": 1 << 20, "64KiB": 64 << 10, "1.5 mib": 3 << 19, "1GB": 1e9,
	} {
		var got byteCount
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("%q is %d, with error %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-1", "64K", "64K ", "1,5KiB", "4.096", "0x10", "2EiB"} {
		var got byteCount
		if err := got.Set(text); err == nil {
			t.Errorf("%q is taken for %d", text, got)
		}
	}
}

func TestIntegersAreDecimal(t *testing.T) {
	for text, want := range map[string]integer{"010": 10, "0112": 112, "09": 9, "0": 0, "00": 0, "-01": -1, "0x10": 16, "1_000": 1000} {
		var got integer
		if err := got.Set(text); err != nil || got != want {
			t.Errorf("%q is %d, with error %v; want %d", text, got, err, want)
		}
	}
}

func TestWaysToWriteAWord(t *testing.T) {
	explain := func(args ...string) string {
		var out bytes.Buffer
		root := newRootCommand()
		root.SetOut(&out)
		root.SetArgs(append(strings.Fields("explain -n 04 -k 2"), args...))
		if err := root.Execute(); err != nil {
			t.Errorf("%q: %v", args, err)
		}
		return out.String()
	}
	want := explain("--erasures", "0,2", "4", "16", "2", "27")
	for _, word := range []string{"[4, 16, 2, 27]", "04:10:02:1b", "4;16;2;27", "{0x04, 0x10, 2, 27}", "4:16:2:27"} {
		if got := explain("--erasures", "0, 2", word); got != want {
			t.Errorf("%s gives\n%s", word, got)
		}
	}
}

func TestProgressLine(t *testing.T) {
	const want = "[#####               ] encode  25% 1.0 GiB of 4.0 GiB, 512 MiB/s, 6s left"
	if got := progressLine("encode", 1<<30, 4<<30, 2*time.Second, 79); got != want {
		t.Errorf("got %q", got)
	}
	for width := range 79 {
		for _, total := range []int64{-1, 4 << 30} {
			if got := progressLine("encode", 1<<30, total, time.Second, width); len(got) > width {
				t.Errorf("%q does not fit in %d columns", got, width)
			}
		}
	}
}

// Each line is sent only when the one before has come out at the far end.
func TestFlushWhenIdle(t *testing.T) {
	source, feed := io.Pipe()
	link, out := io.Pipe()
	w, _ := stream.NewWriter(out)
	r, _ := stream.NewReader(link)
	go func() { out.CloseWithError(errors.Join(copyAndFlush(w, source, time.Millisecond), w.Close())) }()
	for _, line := range []string{"one", "two", "six"} {
		got := make([]byte, len(line))
		_, _ = feed.Write([]byte(line))
		if _, err := io.ReadFull(r, got); err != nil || string(got) != line {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	_ = feed.Close()
	if rest, err := io.ReadAll(r); err != nil || len(rest) > 0 {
		t.Errorf("then %q, %v", rest, err)
	}
}
