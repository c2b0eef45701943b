package beam

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/rsmend/rsmend/internal/jsontext"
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

func (s *Stripe) options() (o scrub.Options, err error) {
	o = scrub.Options{
		Data: s.Data, Parity: s.Parity, Header: s.Header, ZeroPad: s.ZeroPad, Offset: s.Offset, Length: s.Length, Suspects: s.Suspects,
		Salvage: s.Salvage, Strict: s.Strict, Force: s.Force, MaxErrors: s.MaxErrors,
		Concurrency: 1, // the runner fills the cores
	}
	o.Matrix, err = shard.ParseMatrix(cmp.Or(s.Matrix, shard.Vandermonde.String()))
	return o, err
}

// parseLine refuses a field that it does not know, which may be a setting that was misspelt.
func parseLine(line string, stripes func(Stripe), reports func(Report)) {
	const shown = 200
	text := bytes.TrimSpace(bytes.TrimPrefix([]byte(line), []byte("\ufeff")))
	if len(text) == 0 {
		return
	}
	s, err := jsontext.Unmarshal[Stripe](text)
	if err != nil {
		reports(Report{Line: string(text[:min(len(text), shown)]), Error: fmt.Sprint("not a line of a manifest: ", err)})
		return
	}
	stripes(s)
}
