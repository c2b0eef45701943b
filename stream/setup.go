package stream

import (
	"io"

	"github.com/rsmend/rsmend/stream/internal/block"
	"github.com/rsmend/rsmend/stream/internal/input"
)

// A cursorSetup is what differs between the cursors of a Reader and of a ReaderAt.
type cursorSetup struct {
	src       io.Reader
	readAhead int // as for input.Window
	coder     block.Coder
	blocks    *block.Decoder

	// report takes each loss, so that the cursor salvages. If it is nil, a loss is an error. A
	// ReaderAt always gives one, whatever its user has asked for, and judges the losses itself.
	report func(*DamageError)
}

// newSequentialCursor returns a cursor that will read all of src in order.
func newSequentialCursor(src io.Reader, cfg *config, coder block.Coder) *cursor {
	return newCursor(cfg, cursorSetup{
		src:       src,
		readAhead: readStep,
		coder:     coder,
		blocks:    coder.NewDecoder(),
		report:    cfg.report,
	})
}

// newCursor returns a cursor at the start of its input. This is the one place where its parts are
// connected. Each is given those that it uses, and none uses a part that is set up after it.
func newCursor(cfg *config, setup cursorSetup) *cursor {
	c := new(cursor)
	salvaging := setup.report != nil

	c.window.Open(setup.src, setup.readAhead)
	c.scanner = input.NewScanner(&c.window, setup.coder)
	c.budget = budget{credit: maxCredit}
	c.ledger = ledger{window: &c.window, report: setup.report}
	c.decoder = decoder{blocks: setup.blocks, window: &c.window, budget: &c.budget}
	c.pauses = pauseWatch{
		window:    &c.window,
		scanner:   &c.scanner,
		decoder:   &c.decoder,
		budget:    &c.budget,
		boundary:  &c.boundary,
		salvaging: salvaging,
	}
	c.ahead = lookahead{window: &c.window, scanner: &c.scanner, budget: &c.budget, pauses: &c.pauses}
	c.tracer = tracer{window: &c.window, scanner: &c.scanner, ahead: &c.ahead, budget: &c.budget, chain: &c.chain}
	c.aligner = aligner{window: &c.window, decoder: &c.decoder}
	c.repairer = repairer{
		window:    &c.window,
		scanner:   &c.scanner,
		budget:    &c.budget,
		pauses:    &c.pauses,
		ahead:     &c.ahead,
		decoder:   &c.decoder,
		tracer:    &c.tracer,
		aligner:   &c.aligner,
		salvaging: salvaging,
	}
	c.chooser = chooser{
		window:    &c.window,
		scanner:   &c.scanner,
		budget:    &c.budget,
		ahead:     &c.ahead,
		repairer:  &c.repairer,
		chain:     &c.chain,
		boundary:  &c.boundary,
		opening:   &c.opening,
		searchAll: cfg.salvaging(),
	}
	c.gate = gate{
		window:   &c.window,
		scanner:  &c.scanner,
		ahead:    &c.ahead,
		tracer:   &c.tracer,
		chain:    &c.chain,
		boundary: &c.boundary,
		opening:  &c.opening,
		overlap:  &c.overlap,
		ledger:   &c.ledger,
	}
	return c
}
