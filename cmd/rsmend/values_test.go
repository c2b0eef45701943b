package main

import "testing"

func TestSizes(t *testing.T) {
	for text, want := range map[string]byteCount{
		"0": 0, "4096": 4096, "7B": 7, "1,048,576": 1 << 20, "64KiB": 64 << 10, "1.5 mib": 3 << 19, "1GB": 1e9,
	} {
		var got byteCount
		if err := got.Set(text); err != nil {
			t.Errorf("%q gives the error %v, want %d", text, err, want)
		} else if got != want {
			t.Errorf("%q is %d, want %d", text, got, want)
		}
	}
	for _, text := range []string{"", "-1", "64K", "64K ", "1,5KiB", "4.096", "0x10", "2EiB"} {
		var got byteCount
		if err := got.Set(text); err == nil {
			t.Errorf("%q is %d, want an error", text, got)
		}
	}
}

func TestIntegersAreDecimal(t *testing.T) {
	for text, want := range map[string]integer{
		"010": 10, "0112": 112, "09": 9, "0": 0, "00": 0, "-01": -1, "0x10": 16, "1_000": 1000,
	} {
		var got integer
		if err := got.Set(text); err != nil {
			t.Errorf("%q gives the error %v, want %d", text, err, want)
		} else if got != want {
			t.Errorf("%q is %d, want %d", text, got, want)
		}
	}
}
