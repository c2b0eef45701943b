package flush_test

import (
	"bufio"
	"errors"
	"io"
	"testing"
	"testing/iotest"
	"time"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/flush"
	"github.com/rsmend/rsmend/stream"
)

// Each line is sent only when the one before has come out at the far end.
func TestFlushWhenIdle(t *testing.T) {
	source, feed := io.Pipe()
	link, out := io.Pipe()
	w, err := stream.NewWriter(out)
	if err != nil {
		t.Fatal(err)
	}
	r, err := stream.NewReader(link)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		err := flush.Copy(w, source, time.Millisecond, 100)
		out.CloseWithError(errors.Join(err, w.Close()))
	}()

	for _, line := range []string{"one", "two", "six"} {
		if _, err := io.WriteString(feed, line); err != nil {
			t.Fatal(err)
		}
		got := make([]byte, len(line))
		if _, err := io.ReadFull(r, got); err != nil {
			t.Fatalf("got the error %v, want %q", err, line)
		}
		if string(got) != line {
			t.Fatalf("got %q, want %q", got, line)
		}
	}
	_ = feed.Close() // which cannot fail
	rest, err := io.ReadAll(r)
	if err != nil {
		t.Errorf("the stream ends with the error %v, want none", err)
	}
	if len(rest) > 0 {
		t.Errorf("after the lines comes %q, want nothing", rest)
	}
}

func TestAFailedReadEndsTheCopy(t *testing.T) {
	want := errors.New("the source broke")
	got := flush.Copy(bufio.NewWriter(io.Discard), iotest.ErrReader(want), time.Hour, 100)
	if !errors.Is(got, want) {
		t.Errorf("got the error %v, want %v", got, want)
	}
}
