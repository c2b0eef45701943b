package mistake

import (
	"bytes"
	"math"

	"github.com/rsmend/rsmend/scrub/internal/stored"
	"github.com/rsmend/rsmend/shard"
)

// A trial is the evidence against which other settings are tried.
//
// Settings fit if they leave most of what was refused clean, or nearly. To be less wrong than the given
// settings is not enough, since a code can take any bytes for a damaged codeword. And they must
// make nothing worse elsewhere, which is what the controls are for.
type trial struct {
	given    *shard.Codec // of the user's settings, but with no cap on errors
	refused  []sample     // at least one
	controls []sample     // at least one, and the first is from the start of the range
}

// A sample is some columns of the stripe.
type sample struct {
	shards [][]byte
	wrong  int // bytes, under the given settings; or undecodable
}

// undecodable stands for the number of wrong bytes where the codec cannot find them. It is worse than any other.
const undecodable = math.MaxInt

func newTrial(stripe *stored.Stripe, refused, controls []stored.Interval) (*trial, error) {
	layout := &stripe.Layout
	given, err := shard.New(layout.Data, layout.Parity, shard.WithMatrix(layout.Matrix))
	if err != nil {
		return nil, err
	}
	t := &trial{given: given}
	t.refused, err = takeSamples(stripe, given, refused)
	if err != nil {
		return nil, err
	}
	t.controls, err = takeSamples(stripe, given, controls)
	if err != nil {
		return nil, err
	}
	return t, nil
}

func takeSamples(stripe *stored.Stripe, given *shard.Codec, places []stored.Interval) ([]sample, error) {
	samples := make([]sample, len(places))
	for i, r := range places {
		shards, err := stripe.Sample(r)
		if err != nil {
			return nil, err
		}
		samples[i] = sample{shards: shards, wrong: diagnose(given, shards).wrong}
	}
	return samples, nil
}

// fits reports whether the shards were meant for a codec, in some order.
func (t *trial) fits(codec *shard.Codec, o order) bool {
	return t.explainsRefusals(codec, o) && t.spoilsNothing(codec, o)
}

// explainsRefusals asks that of at least half of the samples.
func (t *trial) explainsRefusals(codec *shard.Codec, o order) bool {
	misfits := 0
	for _, s := range t.refused {
		if !s.isExplained(codec, o) {
			misfits++
		}
		if 2*misfits > len(t.refused) {
			return false
		}
	}
	return true
}

func (t *trial) spoilsNothing(codec *shard.Codec, o order) bool {
	for i, s := range t.controls {
		wrong := diagnose(codec, o.apply(s.shards)).wrong
		if wrong > s.wrong {
			return false
		}
		if i == 0 && wrong == undecodable {
			return false // if even their start makes no sense, the files are not plain shards
		}
	}
	return true
}

// isExplained reports whether other settings leave a sample nearly clean. If it made no sense before, they
// may also leave plain damage. But that is no evidence for another order, since a wrong order looks like it too.
func (s sample) isExplained(codec *shard.Codec, o order) bool {
	d := diagnose(codec, o.apply(s.shards))
	if d.wrong >= s.wrong {
		return false
	}
	if d.wrong <= s.columnsInUse()/nearlyClean {
		return true
	}
	return d.plain && s.wrong == undecodable && o.isGiven()
}

// columnsInUse returns the most bytes other than zero in any one shard. Zeros fit every code, and so prove nothing.
func (s sample) columnsInUse() int {
	most := 0
	for _, b := range s.shards {
		most = max(most, len(b)-bytes.Count(b, []byte{0}))
	}
	return most
}

// A diagnosis is what one codec makes of some columns.
type diagnosis struct {
	wrong int // bytes, in the shards that are not missing; or undecodable

	// plain damage is in data alone, with parity to spare. The wrong matrix would blame the parity.
	plain bool
}

func diagnose(codec *shard.Codec, shards [][]byte) diagnosis {
	report, err := codec.Locate(shards)
	if err != nil {
		return diagnosis{wrong: undecodable}
	}
	var d diagnosis
	for _, damage := range report.Damage {
		if len(shards[damage.Shard]) > 0 {
			d.wrong += damage.Bytes
		}
	}
	corrupt := len(report.Corrupt)
	inDataAlone := corrupt > 0 && report.Corrupt[corrupt-1] < codec.DataShards()
	parityToSpare := 2*corrupt+len(report.Rebuilt) < codec.ParityShards()
	d.plain = inDataAlone && parityToSpare
	return d
}
