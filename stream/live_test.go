package stream

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"testing"
	"time"
)

func TestFlush(t *testing.T) {
	var out bytes.Buffer
	w := must(NewWriter(&out))
	w.fullLength = shortData
	data := randomBytes(60, 3*shortData)
	written := 0
	for _, n := range []int{0, 100, 0, 1, shortData + 500, shortData} {
		must(w.Write(data[written:][:n]))
		written += n
		before := out.Len()
		mustSucceed(t, "Flush", w.Flush())
		wantEqual(t, fmt.Sprint("whether Flush wrote, after a Write of ", n), out.Len() > before, n > 0)
		if n == 100 {
			wantEqual(t, "the size of a block of 100 bytes", out.Len(), 388)
		}
		got := decode(out.Bytes())
		wantBytes(t, "the data so far", got.data, data[:written])
		wantError(t, "reading an open stream", got.err, io.ErrUnexpectedEOF)
	}
	mustSucceed(t, "Close", w.Close())
	wantSomeError(t, "Flush after Close", w.Flush())
	wantClean(t, out.Bytes(), data[:written])
}

// loopback returns the two ends of a connection. The deadline only ends a test that hangs.
func loopback(t *testing.T) (sender, receiver net.Conn) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Skip(err)
	}
	defer func() { _ = listener.Close() }()
	sender = must(net.Dial("tcp", listener.Addr().String()))
	receiver = must(listener.Accept())
	t.Cleanup(func() {
		_ = sender.Close()
		_ = receiver.Close()
	})
	if err := receiver.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	return sender, receiver
}

// A liveDamage is done to a block on its way.
type liveDamage struct {
	apply func([]byte) []byte
	lost  bool // it is beyond repair
}

// Nothing more is sent until what has been sent has arrived.
func TestBlocksArriveAsTheyAreSent(t *testing.T) {
	for name, damage := range map[string]liveDamage{
		"none":          {apply: func(b []byte) []byte { return b }},
		"first header":  {apply: func(b []byte) []byte { return spoil(b, 3, 9) }},
		"last header":   {apply: func(b []byte) []byte { return spoil(b, len(b)-40, 40) }},
		"deletion":      {apply: func(b []byte) []byte { return join(b[:100], b[102:]) }},
		"insertion":     {apply: func(b []byte) []byte { return join(b[:100], []byte("??"), b[100:]) }},
		"destroyed":     {lost: true, apply: func(b []byte) []byte { return spoil(b, 0, len(b)) }},
		"body":          {lost: true, apply: func(b []byte) []byte { return spoil(b, 64, len(b)-128) }},
		"all but start": {lost: true, apply: func(b []byte) []byte { return spoil(b, 64, len(b)) }},
		"all but end":   {lost: true, apply: func(b []byte) []byte { return spoil(b, 0, len(b)-64) }},
		"cut short":     {lost: true, apply: func(b []byte) []byte { return b[:len(b)*2/3] }},
		"dropped":       {lost: true, apply: func([]byte) []byte { return nil }},
	} {
		for _, separate := range []bool{false, true} {
			for _, size := range []int{30, 3000, 100_000} {
				if name == "cut short" && separate && size > 30 {
					continue // until its next header is due, another stream may be its data
				}
				t.Run(fmt.Sprint(name, ", separate streams ", separate, ", ", size), func(t *testing.T) {
					testLive(t, separate, size, damage)
				})
			}
		}
	}
}

// testLive sends six lines, as separate streams or as flushed blocks of one. It damages the second
// and the fifth, which have the given size.
func testLive(t *testing.T, separate bool, size int, damage liveDamage) {
	sender, receiver := loopback(t)
	var opts []Option
	if damage.lost {
		opts = append(opts, ignoreLosses)
	}
	r := must(NewReader(receiver, opts...))
	var stored bytes.Buffer
	w := must(NewWriter(&stored))
	for i, n := range []int{20, size, 20, 20, size, 20} {
		line := bytes.Repeat([]byte{byte('a' + i)}, n)
		stored.Reset()
		if separate {
			stored.Write(encode(t, line))
		} else {
			must(w.Write(line))
			mustSucceed(t, "Flush", w.Flush())
		}
		sent := stored.Bytes()
		damaged := i%3 == 1
		if damaged {
			sent = damage.apply(sent)
		}
		wrote := make(chan error, 1)
		go func() {
			_, err := sender.Write(sent)
			wrote <- err
		}()
		switch {
		case !damage.lost:
			wantBytes(t, fmt.Sprint("line ", i), readThrough(t, r, line), line)
		case !damaged:
			readThrough(t, r, line) // zeros may come before it
		}
		mustSucceed(t, "sending", <-wrote)
	}
}

// readThrough reads until what it has ends with a line.
func readThrough(t *testing.T, r io.Reader, line []byte) (got []byte) {
	buf := make([]byte, 1<<17)
	for !bytes.HasSuffix(got, line) {
		n, err := r.Read(buf)
		mustSucceed(t, fmt.Sprintf("reading the line of %q", line[0]), err)
		got = append(got, buf[:n]...)
	}
	return got
}
