package stream

import (
	"bytes"
	"errors"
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
	data, written := randomBytes(60, 3*shortData), 0
	for _, n := range []int{0, 100, 0, 1, shortData + 500, shortData} {
		must(w.Write(data[written:][:n]))
		before := out.Len()
		written += n
		if err := w.Flush(); err != nil || (n == 0) != (out.Len() == before) || n == 100 && out.Len() != 388 {
			t.Fatalf("after %d bytes Flush wrote %d, with error %v", n, out.Len()-before, err)
		}
		if got := decode(out.Bytes()); !bytes.Equal(got.data, data[:written]) || !errors.Is(got.err, io.ErrUnexpectedEOF) {
			t.Fatalf("%d bytes of %d can be read, and then %v", len(got.data), written, got.err)
		}
	}
	if err := w.Close(); err != nil || w.Flush() == nil {
		t.Errorf("Close gave %v, or Flush after it nothing", err)
	}
	if got := decode(out.Bytes()); !bytes.Equal(got.data, data[:written]) || got.err != nil || got.stats.Repaired > 0 {
		t.Errorf("%d bytes, %v, %+v", len(got.data), got.err, got.stats)
	}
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
	t.Cleanup(func() { _, _ = sender.Close(), receiver.Close() })
	if err := receiver.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	return sender, receiver
}

// Nothing more is sent until what has been sent has arrived.
func TestBlocksArriveAsTheyAreSent(t *testing.T) {
	type damage struct {
		apply func([]byte) []byte
		lost  bool
	}
	for name, d := range map[string]damage{
		"none":          {func(b []byte) []byte { return b }, false},
		"first header":  {func(b []byte) []byte { return spoil(b, 3, 9) }, false},
		"last header":   {func(b []byte) []byte { return spoil(b, len(b)-40, 40) }, false},
		"deletion":      {func(b []byte) []byte { return join(b[:100], b[102:]) }, false},
		"insertion":     {func(b []byte) []byte { return join(b[:100], []byte("??"), b[100:]) }, false},
		"destroyed":     {func(b []byte) []byte { return spoil(b, 0, len(b)) }, true},
		"body":          {func(b []byte) []byte { return spoil(b, 64, len(b)-128) }, true},
		"all but start": {func(b []byte) []byte { return spoil(b, 64, len(b)) }, true},
		"all but end":   {func(b []byte) []byte { return spoil(b, 0, len(b)-64) }, true},
		"cut short":     {func(b []byte) []byte { return b[:len(b)*2/3] }, true},
		"dropped":       {func([]byte) []byte { return nil }, true},
	} {
		for _, separate := range []bool{false, true} {
			for _, size := range []int{30, 3000, 100_000} {
				if name == "cut short" && separate && size > 30 {
					continue // until its next header is due, another stream may be its data
				}
				t.Run(fmt.Sprint(name, ", separate streams ", separate, ", ", size), func(t *testing.T) {
					testLive(t, separate, size, d.apply, d.lost)
				})
			}
		}
	}
}

func testLive(t *testing.T, separate bool, size int, damage func([]byte) []byte, lost bool) {
	sender, receiver := loopback(t)
	var opts []Option
	if lost {
		opts = append(opts, WithSalvage(func(*DamageError) {}))
	}
	r := must(NewReader(receiver, opts...))
	var block bytes.Buffer
	w := must(NewWriter(&block))
	for i, n := range []int{20, size, 20, 20, size, 20} {
		line := bytes.Repeat([]byte{byte('a' + i)}, n)
		block.Reset()
		if separate {
			block.Write(encode(t, line))
		} else if must(w.Write(line)); w.Flush() != nil {
			t.Fatal("Flush failed")
		}
		sent := block.Bytes()
		if i%3 == 1 {
			sent = damage(sent)
		}
		wrote := make(chan error, 1)
		go func() {
			_, err := sender.Write(sent)
			wrote <- err
		}()
		var got []byte
		for one := make([]byte, 1<<17); !bytes.HasSuffix(got, line) && (i%3 != 1 || !lost); {
			n, err := r.Read(one)
			if got = append(got, one[:n]...); err != nil {
				t.Fatalf("line %d: %v", i, err)
			}
		}
		if err := <-wrote; err != nil || !lost && len(got) != n {
			t.Fatalf("line %d: %d bytes, %v", i, len(got), err)
		}
	}
}
