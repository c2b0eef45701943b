package main

import (
	"cmp"

	"github.com/spf13/cobra"
)

// backups are the originals that one run of repair has kept. With --purge they still stay until
// its end, because the one that a set has set aside may be the only copy of another set's file.
type backups struct {
	purge   bool
	pending []pendingPurge
}

// A pendingPurge is a repair that has succeeded. Its report waits too, so as not to name a
// backup that is gone.
type pendingPurge struct{ purge, report func() error }

// add reports a repair, or puts that off until its backups can be purged.
func (b *backups) add(purge, report func() error) error {
	if !b.purge {
		return report()
	}
	b.pending = append(b.pending, pendingPurge{purge, report})
	return nil
}

// settle takes the error that is to end the run, and purges only if there is none.
func (b *backups) settle(cmd *cobra.Command, ended error) (err error) {
	for _, p := range b.pending {
		if ended == nil && err == nil {
			err = p.purge()
		}
		err = cmp.Or(err, p.report())
	}
	if ended != nil && len(b.pending) > 0 {
		complain(cmd.ErrOrStderr(), "nothing is purged, because not every file ended right")
	}
	return cmp.Or(err, ended)
}
