package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/rsmend/rsmend/kernels"
)

// results holds the cases in the order that they ran.
type results struct{ cases []*benchCase }

// A benchCase is one piece of work, done by several implementations.
type benchCase struct {
	benchmark, name string
	impls           []*impl
	timed           bool // too little data for a speed to mean much
}

// An impl has a figure of each kind for every round.
type impl struct {
	name                 string
	speeds, times, ratio []float64 // MB/s, ns, and the peer's time over its own
}

// findOrAdd returns the element of *list that matches, appending fresh if none does.
func findOrAdd[T any](list *[]*T, fresh *T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(*list, matches); i >= 0 {
		return (*list)[i]
	}
	*list = append(*list, fresh)
	return fresh
}

func (r *results) addRound(output io.Reader) error {
	reader := benchfmt.NewReader(output, "the benchmarks' output")
	for reader.Scan() {
		result, ok := reader.Result().(*benchfmt.Result)
		if !ok {
			continue
		}
		base, parts := result.Name.Parts()
		benchmark, who := string(base), "rsmend"
		var words []string
		for _, part := range parts {
			if name, ok := strings.CutPrefix(string(part), "/impl="); ok {
				who = name
			} else if part[0] == '/' { // otherwise it is GOMAXPROCS
				words = append(words, string(part[1:]))
			}
		}
		name := strings.Join(words, " ")
		c := findOrAdd(&r.cases, &benchCase{benchmark: benchmark, name: name}, func(c *benchCase) bool {
			return c.benchmark == benchmark && c.name == name
		})
		c.add(findOrAdd(&c.impls, &impl{name: who}, func(i *impl) bool { return i.name == who }), result)
	}
	return reader.Err()
}

func (c *benchCase) add(i *impl, result *benchfmt.Result) {
	seconds, _ := result.Value("sec/op")
	bytesPerSecond, _ := result.Value("B/s")
	if data, ok := result.Value("data-B/op"); ok {
		bytesPerSecond = data / seconds // MB/s has too few digits for a slow peer
	}
	c.timed = bytesPerSecond*seconds < 1024
	i.times = append(i.times, seconds*1e9)
	i.speeds = append(i.speeds, bytesPerSecond/1e6)

	// Speeds are comparable even where the two do different amounts of work.
	peer := c.impls[0]
	last := len(peer.times) - 1
	if bytesPerSecond == 0 {
		i.ratio = append(i.ratio, peer.times[last]/(seconds*1e9))
	} else {
		i.ratio = append(i.ratio, bytesPerSecond/1e6/peer.speeds[last])
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

// figure prints three significant digits, without an exponent.
func figure(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func (c *benchCase) cell(name string) string {
	k := slices.IndexFunc(c.impls, func(i *impl) bool { return i.name == name })
	if k < 0 {
		return ""
	}
	i := c.impls[k]
	text := figure(pick(i.speeds, slices.Max))
	if c.timed {
		text = figure(pick(i.times, slices.Min) / 1e3)
	}
	if k == 0 || isBackend(c.impls[0].name) {
		return text // there is no peer
	}
	ratio := median(i.ratio)
	if *best {
		ratio = slices.Max(i.speeds) / slices.Max(c.impls[0].speeds)
	}
	return text + " (" + figure(ratio) + "×)"
}

// isBackend tells one of our implementations from a peer.
func isBackend(name string) bool {
	_, err := kernels.ParseBackend(name)
	return err == nil
}

// pick returns the median, or under -best the extreme.
func pick(values []float64, extreme func([]float64) float64) float64 {
	if *best {
		return extreme(values)
	}
	return median(values)
}

// tables returns one table for each benchmark.
func (r *results) tables() string {
	var out strings.Builder
	for rest := r.cases; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].benchmark == rest[0].benchmark {
			count++
		}
		writeTable(&out, rest[:count])
		rest = rest[count:]
	}
	return out.String()
}

// writeTable gives each case of one benchmark a row, and each implementation a column.
func writeTable(out *strings.Builder, cases []*benchCase) {
	var names []string
	for _, c := range cases {
		for _, i := range c.impls {
			if !slices.Contains(names, i.name) {
				names = append(names, i.name)
			}
		}
	}
	unit := "MB/s"
	if cases[0].timed {
		unit = "µs"
	}
	fmt.Fprintf(out, "\n| %s, %s | %s |\n", cases[0].benchmark, unit, strings.Join(names, " | "))
	fmt.Fprintf(out, "|---|%s\n", strings.Repeat("--:|", len(names)))
	for _, c := range cases {
		out.WriteString("| " + c.name + " |")
		for _, name := range names {
			out.WriteString(" " + c.cell(name) + " |")
		}
		out.WriteString("\n")
	}
}
