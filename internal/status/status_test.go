package status

import "testing"

func TestOrderAndExit(t *testing.T) {
	// Scripts rely on these. They are in order from best to worst.
	released := []struct {
		status Status
		exit   int
	}{{"clean", 0}, {"repaired", 0}, {"repairable", 3}, {"uncorrectable", 1}, {"failed", 2}}
	for i, a := range released {
		if got := a.status.Exit(); got != a.exit {
			t.Errorf("%s exits with %d, want %d", a.status, got, a.exit)
		}
		for j, b := range released {
			if got, want := Worse(a.status, b.status), released[max(i, j)].status; got != want {
				t.Errorf("Worse(%s, %s) = %s, want %s", a.status, b.status, got, want)
			}
		}
	}
}
