// Package stripe encodes stripes whose symbols are bytes, and finds and mends the errors
// of their columns. It checks no arguments and refuses nothing: package shard does both.
//
// A [Code] is one shape and matrix. It encodes, verifies and rebuilds by itself. Errors
// are sought in a [Region]: some columns in which the same shards are lost, that is,
// missing or known to be bad. A region is gone through twice, so that it is changed
// wholly or not at all, in bounded memory:
//
//	region := code.Region(shards, size, columns, lost)
//	damage := region.Judge(stripe.Pass{}) // only reads
//	if !damage.Failed {
//		region.Mend(&damage, stripe.Write, &tally)
//	}
//
// Both steps walk the columns with a scan (scan.go), which takes the quickest method that
// fits the damage. Most methods come down to a matrix product (transform.go, residue.go).
//
// Two things are left to other packages. Columns that fail on their own may be explained
// together as a [Burst]. And whether the nearest codeword deserves belief is for an
// [Observer] to say, to which the scan shows the errors.
package stripe

import (
	"github.com/rsmend/rsmend/internal/interval"
	"github.com/rsmend/rsmend/internal/vec"
)

// Columns are some consecutive columns.
type Columns = interval.Interval[int]

// Sector is how many columns a sector row has. It is the most whose errors are held at once.
const Sector = 4096

// SectorTiles is how many tiles a sector row has.
const SectorTiles = Sector / vec.Lanes

// tiles returns how many tiles hold so many columns.
func tiles(columns int) int { return (columns + vec.Lanes - 1) / vec.Lanes }

// TileStart returns the first column of a column's tile.
func TileStart(column int) int { return column &^ (vec.Lanes - 1) }

// tileEnd returns the end of a column's tile, or limit if that comes first.
func tileEnd(column, limit int) int { return column + min(vec.Lanes-column%vec.Lanes, limit-column) }

// sectorEnd returns the end of a column's sector, or limit if that comes first.
func sectorEnd(column, limit int) int { return column + min(Sector-column%Sector, limit-column) }
