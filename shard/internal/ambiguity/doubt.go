package ambiguity

// A Reason is why the nearest codeword is in doubt. Each is declared in the file of its rule, and they
// are compared as pointers. Only the text is needed: the other fields guide the explanation.
type Reason struct {
	text string // for people; it is part of an error's message

	// mayBeSettings says that the wrong matrix, counts or order leave the same mark. Then no shard is
	// wrong, and no list of explanations is exhaustive.
	mayBeSettings bool

	// rulesOutRot says that the nearest codeword is not the likeliest even when no alternative fits.
	rulesOutRot bool

	// skipsSearch says that the fault is not some other shards' being wrong, so none are sought.
	skipsSearch bool
}

func (r *Reason) String() string { return r.text }

// A rowDoubt is what a rule raises: a doubt about some columns of one sector row.
type rowDoubt struct {
	// The rule sets these. The last two are optional.
	columns     columnRange
	reason      *Reason
	alternative []int // ascending; if it is set, it is taken for the only one
	settledBy   settlement

	// Weigher.raise sets these.
	blamed     []int      // the shards that the nearest codewords change in the row
	errorBasis [][]uint16 // columns of their errors, which span those in doubt; nil if the shards are too many
}

// A settlement is what the rest of the stripe may show, for a doubt to be dropped. Any one of the
// fields is enough. The zero value is never met.
type settlement struct {
	provedRuns    []run // there are some, and all are proved
	blankedShards []int // there are some, and other rows show that all were blanked
	frequentRot   bool  // this is set, and isolated errors are so many that some must coincide
}

// mayBeSettings reports whether there may be no wrong shard at all. A rule that names an alternative knows better.
func (d *rowDoubt) mayBeSettings() bool { return d.reason.mayBeSettings && d.alternative == nil }

// row returns the number of the sector row.
func (d *rowDoubt) row() int { return d.columns.Start / Sector }
