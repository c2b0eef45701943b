package main

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/rsmend/rsmend/bench/internal/chart"
	"github.com/rsmend/rsmend/internal/processor"
)

// draw charts BenchmarkDecode.
func (r *results) draw(file string) error {
	var backends, peers []string
	curves := map[string]plotter.XYs{}
	for _, c := range r.cases {
		var errors float64
		if _, err := fmt.Sscanf(c.name, "errors=%g", &errors); err != nil || c.benchmark != "Decode" {
			continue
		}
		for _, i := range c.impls {
			switch {
			case curves[i.name] != nil: // it is listed already
			case isBackend(i.name):
				backends = append(backends, i.name)
			default:
				peers = append(peers, i.name)
			}
			curves[i.name] = append(curves[i.name], plotter.XY{X: errors, Y: median(i.speeds)})
		}
	}
	if len(curves) == 0 {
		return errors.New("the chart needs BenchmarkDecode")
	}

	c := chart.New("Decoding RS(255,223) on one core of "+processor.Name(), "errors in every codeword", "data per second")
	for _, name := range slices.Concat(backends, peers) {
		label, isPeer := name, slices.Contains(peers, name)
		if !isPeer {
			label = "rsmend, " + name
		}
		if err := c.Curve(label, curves[name], isPeer); err != nil {
			return err
		}
	}
	c.LogY(1, 5e4, plot.ConstantTicks{
		{Value: 1, Label: "1 MB"}, {Value: 10, Label: "10 MB"}, {Value: 100, Label: "100 MB"},
		{Value: 1e3, Label: "1 GB"}, {Value: 1e4, Label: "10 GB"},
	})
	var ticks plot.ConstantTicks
	for errors := 0; errors <= 16; errors += 2 {
		ticks = append(ticks, plot.Tick{Value: float64(errors), Label: fmt.Sprint(errors)})
	}
	c.X.Tick.Marker = ticks
	c.X.Max = 23 // room for the legend
	return chart.Write(file, c)
}
