package stream_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"testing/fstest"

	"github.com/rsmend/rsmend"
	"github.com/rsmend/rsmend/stream"
)

func Example() {
	var stored bytes.Buffer
	w, err := stream.NewWriter(&stored)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.WriteString(w, "Keep this for a hundred years."); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	// Wipe out the first header and the start of the text.
	copy(stored.Bytes(), bytes.Repeat([]byte{0xff}, 80))

	r, err := stream.NewReader(&stored)
	if err != nil {
		log.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n%+v\n", text, r.Stats())
	// Output:
	// Keep this for a hundred years.
	// {Blocks:1 Repaired:1 Failed:0 Changed:80}
}

// ruined returns a stream of 100,000 bytes with a burst that is beyond repair.
func ruined() io.Reader {
	var stored bytes.Buffer
	w, err := stream.NewWriter(&stored)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := w.Write(bytes.Repeat([]byte("data "), 20_000)); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	clear(stored.Bytes()[40_000:60_000])
	return &stored
}

func ExampleDamageError() {
	r, err := stream.NewReader(ruined())
	if err != nil {
		log.Fatal(err)
	}
	_, err = io.Copy(io.Discard, r)
	fmt.Println(errors.Is(err, rsmend.ErrUncorrectable))
	fmt.Println(err)
	// Output:
	// true
	// stream: damaged beyond repair: data bytes 0 to 99999 (input bytes 0 to 115834)
}

func ExampleWithSalvage() {
	r, err := stream.NewReader(ruined(), stream.WithSalvage(func(loss *stream.DamageError) {
		fmt.Printf("%v: %d bytes at %d\n", loss.Cause, loss.Length, loss.Offset)
	}))
	if err != nil {
		log.Fatal(err)
	}
	data, err := io.ReadAll(r)
	fmt.Println(len(data), "bytes; complete:", err == nil)
	// Output:
	// corrupt: 20205 bytes at 39512
	// 100000 bytes; complete: false
}

func ExampleNewReaderAt() {
	var stored bytes.Buffer
	w, err := stream.NewWriter(&stored)
	if err != nil {
		log.Fatal(err)
	}
	zipped := zip.NewWriter(w)
	files := fstest.MapFS{"note": {Data: []byte("still here")}}
	err = errors.Join(zipped.AddFS(files), zipped.Close(), w.Close())
	if err != nil {
		log.Fatal(err)
	}
	copy(stored.Bytes()[70:], "????")

	r, err := stream.NewReaderAt(bytes.NewReader(stored.Bytes()), int64(stored.Len()))
	if err != nil {
		log.Fatal(err)
	}
	archive, err := zip.NewReader(r, r.Size())
	if err != nil {
		log.Fatal(err)
	}
	note, err := fs.ReadFile(archive, "note")
	fmt.Println(string(note), err)
	// Output: still here <nil>
}
