package jsontext

import (
	"testing"

	"github.com/rsmend/rsmend/internal/rstest"
)

type embedded struct{ Path string }

type report struct {
	embedded
	Names []string
	Next  *report `json:",omitempty"`
}

func TestNamesComeBack(t *testing.T) {
	for name, want := range map[string]string{
		"café":       `"café"`,
		"caf\xe9":    `"caf\udce9"`,
		"caf\xe8":    `"caf\udce8"`,
		"caf\ufffd":  "\"caf\ufffd\"",
		`\udce9`:     `"\\udce9"`,
		`\u0000e9`:   `"\\u0000e9"`,
		"\x00e9":     `"\u0000e9"`,
		"\\\xff":     `"\\\udcff"`,
		"\U000f0080": `"\udb80\udc80"`,
	} {
		text, err := Marshal(name)
		if err != nil || string(text) != want {
			t.Errorf("%q is written as %s, with error %v; want %s", name, text, err, want)
		}
		if back, err := Unmarshal[string](text); err != nil || back != name {
			t.Errorf("%s is read as %q, with error %v; want %q", text, back, err, name)
		}
	}
	if got, err := Unmarshal[string]([]byte("\"caf\xe9\"")); err != nil || got != "caf\xe9" {
		t.Errorf("a bare byte is read as %q, with error %v; want it as it is", got, err)
	}
}

func TestEveryPartOfAValue(t *testing.T) {
	names := []string{"\xfe"}
	value := &report{embedded{"\xff"}, nil, &report{Names: names}}
	text, err := Marshal(value)
	if want := `{"Path":"\udcff","Names":null,"Next":{"Path":"","Names":["\udcfe"]}}`; err != nil || string(text) != want {
		t.Errorf("got %s, with error %v; want %s", text, err, want)
	}
	if value.Path != "\xff" || names[0] != "\xfe" {
		t.Errorf("Marshal changed its argument to %q and %q, want it left alone", value.Path, names)
	}
	back, err := Unmarshal[report](text)
	rstest.WantError(t, "Unmarshal", err, nil)
	rstest.Want(t, "the path", back.Path, "\xff")
	rstest.WantSlice(t, "the names", back.Next.Names, names)
	for _, bad := range []string{`{"Pth":""}`, `{} {}`, `{"Path":"\u00"}`} {
		if _, err := Unmarshal[report]([]byte(bad)); err == nil {
			t.Errorf("%s is accepted", bad)
		}
	}
}
