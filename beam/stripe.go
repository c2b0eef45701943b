package beam

import (
	"cmp"
	"strings"

	"github.com/rsmend/rsmend/internal/cli"
	"github.com/rsmend/rsmend/scrub"
	"github.com/rsmend/rsmend/shard"
)

// A Stripe is some shard files, and the settings of [scrub.Options] for them. As JSON it is a line
// of a manifest. Only Data, Parity and Shards are needed.
type Stripe struct {
	Name   string   `json:"name,omitempty"` // for the report
	Data   int      `json:"data"`
	Parity int      `json:"parity"`
	Shards []string `json:"shards"`

	Matrix    string `json:"matrix,omitempty"`
	Header    int64  `json:"header,omitempty"`
	ZeroPad   bool   `json:"zero_pad,omitempty"`
	Offset    int64  `json:"offset,omitempty"`
	Length    int64  `json:"length,omitempty"`
	Suspects  []int  `json:"suspects,omitempty"`
	Salvage   bool   `json:"salvage,omitempty"`
	Strict    bool   `json:"strict,omitempty"`
	Force     bool   `json:"force,omitempty"`
	MaxErrors *int   `json:"max_errors,omitempty"`

	_ struct{} // so that fields can be added
}

// A Report is the outcome for one stripe, or for one line that is none. As JSON it has the fields
// of "rsmend scrub --json" too.
type Report struct {
	Stripe *Stripe `json:"stripe,omitempty"`
	Line   string  `json:"line,omitempty"`  // instead, if it could not be read
	Error  string  `json:"error,omitempty"` // where the command would exit with 2

	*scrub.Report          // nil with an Error
	Journals      []string `json:"journals,omitempty"` // to be undone from the last to the first

	_ struct{} // so that fields can be added
}

func (s *Stripe) options() (scrub.Options, error) {
	matrix, err := shard.ParseMatrix(cmp.Or(s.Matrix, shard.Vandermonde.String()))
	return scrub.Options{
		Data:        s.Data,
		Parity:      s.Parity,
		Matrix:      matrix,
		Header:      s.Header,
		ZeroPad:     s.ZeroPad,
		Offset:      s.Offset,
		Length:      s.Length,
		Suspects:    s.Suspects,
		Salvage:     s.Salvage,
		Strict:      s.Strict,
		Force:       s.Force,
		MaxErrors:   s.MaxErrors,
		Concurrency: 1, // the runner fills the cores
	}, err
}

// parseLine refuses a field that it does not know, which may be a setting that was misspelt.
func parseLine(line string, stripes func(Stripe), reports func(Report)) {
	const byteOrderMark = "\ufeff"
	text := strings.TrimSpace(strings.TrimPrefix(line, byteOrderMark))
	if text == "" {
		return
	}
	s, err := decodeStripe([]byte(text))
	if err != nil {
		quoted := text[:min(len(text), maxQuoted)]
		reports(Report{Line: quoted, Error: "not a line of a manifest: " + cli.Message(err)})
		return
	}
	stripes(s)
}
