package list

import (
	"math"
	"slices"
	"testing"
)

func TestRadiusTable(t *testing.T) {
	// n, k, half the distance, multiplicities 1, 2 and 4, the Johnson limit.
	for _, want := range [][7]int{
		{15, 3, 6, 8, 8, 9, 9},
		{63, 15, 24, 27, 30, 31, 33},
		{255, 16, 119, 174, 182, 187, 193},
		{255, 32, 111, 144, 153, 159, 166},
		{255, 64, 95, 106, 115, 121, 128},
		{255, 127, 64, 64, 64, 69, 75},
		{255, 223, 16, 16, 16, 16, 17},
		{9, 1, 4, 8, 8, 8, 8},
		{9, 9, 0, 0, 0, 0, 0},
		{9, 10, -1, -1, -1, -1, -1},
		{9, 0, -1, -1, -1, -1, -1},
		{MaxPoints + 1, 2, -1, -1, -1, -1, -1},
	} {
		n, k := want[0], want[1]
		got := [7]int{
			n, k, UniqueRadius(n, k), SudanRadius(n, k),
			GuruswamiSudanRadius(n, k, 2), GuruswamiSudanRadius(n, k, 4), JohnsonRadius(n, k),
		}
		if got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	for m, want := range map[int]int{0: -1, 65536: 4031, 65537: -1} {
		if got := GuruswamiSudanRadius(MaxPoints, 2, m); got != want {
			t.Errorf("multiplicity %d: got %d, want %d", m, got, want)
		}
	}
}

func TestRadiusAgainstCounting(t *testing.T) {
	for n := 2; n <= 24; n++ {
		for k := 2; k <= n; k++ {
			for m := 1; m <= 5; m++ {
				degree := -1
				for monomials := 0; monomials <= n*m*(m+1)/2; {
					degree++
					monomials += degree/(k-1) + 1
				}
				if got, want := GuruswamiSudanRadius(n, k, m), n-(degree/m+1); got != want {
					t.Fatalf("(%d,%d), multiplicity %d: got %d, want %d", n, k, m, got, want)
				}
			}
		}
	}
}

// The search for factors holds at most one copy of Q for each of its leaves.
func TestEveryAcceptedRadiusIsWithinTheLimits(t *testing.T) {
	step := 1
	if testing.Short() {
		step = 7
	}
	for _, n := range []int{2, 3, 15, 16, 31, 63, 100, 255, 256, 1000, MaxPoints} {
		for k := 2; k <= n; k += step + k/256*64 {
			reach := affordableRadius(n, k, maxMultiplicity)
			radii := []int{UniqueRadius(n, k), SudanRadius(n, k), reach, MaxRadius(n, k), min(reach+1, JohnsonRadius(n, k))}
			if !slices.IsSorted(radii) {
				t.Fatalf("(%d,%d): the radii are %v, want them ascending", n, k, radii)
			}
			for _, radius := range []int{0, max(reach-1, 0), reach} {
				c := cheapestCurve(n, k, radius)
				width := c.yDegree + 1
				if !c.exists() || c.radius() < radius {
					t.Fatalf("got %+v, want a curve that exists and reaches %d", c, radius)
				}
				if c.work() > 1<<37 {
					t.Fatalf("%+v takes %d products, want at most 2^37", c, c.work())
				}
				if memory := 2 * (width + 1) * width * padded(c.degree+1); memory > 64<<20 {
					t.Fatalf("%+v takes %d bytes, want at most 64 MiB", c, memory)
				}
			}
		}
	}
}

func TestSudanBound(t *testing.T) {
	for k := 16; k <= MaxPoints; k += 16 {
		got, want := SudanBound(float64(k)/MaxPoints), float64(SudanRadius(MaxPoints, k))/MaxPoints
		if math.Abs(got-want) > 0.004 {
			t.Errorf("k = %d: the bound is %v and the exact share %v", k, got, want)
		}
	}
	for rate, want := range map[float64]float64{0: 1, 5e-324: 1, 0.125: 0.5625, 0.5: 0.25, 1: 0} {
		if got := SudanBound(rate); got != want {
			t.Errorf("SudanBound(%v) = %v, want %v", rate, got, want)
		}
	}
	for _, rate := range []float64{-0.1, 1.1, math.NaN()} {
		if got := SudanBound(rate); !math.IsNaN(got) {
			t.Errorf("SudanBound(%v) = %v", rate, got)
		}
	}
}
