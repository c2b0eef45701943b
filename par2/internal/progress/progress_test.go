package progress

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func TestAMeterCountsUpToItsTotal(t *testing.T) {
	var got []string
	m := New(t.Context(), func(stage string, done, total int64) {
		got = append(got, fmt.Sprintf("%s %d/%d", stage, done, total))
	})
	m.Start("read", 10)
	_ = m.Add(6)
	_ = m.Silent().Add(1)
	_ = m.Add(6)
	if want := []string{"read 6/10", "read 10/10"}; !slices.Equal(got, want) {
		t.Errorf("the reports are %q, want %q", got, want)
	}
}

func TestAMeterStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := New(ctx, nil).Add(1); !errors.Is(err, context.Canceled) {
		t.Errorf("Add gave %v, want context.Canceled", err)
	}
}
