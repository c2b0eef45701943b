package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"

	"github.com/rsmend/rsmend/internal/option"
)

func TestMessage(t *testing.T) {
	mistake := option.Errorf("%s overrides this", option.Force)
	for _, c := range []struct {
		err              error
		library, command string
	}{
		{errors.New("no option"), "no option", "no option"},
		{mistake, "Options.Force overrides this", "--force overrides this"},
		{
			fmt.Errorf("a.0: %w", mistake),
			"a.0: Options.Force overrides this",
			"a.0: --force overrides this",
		},
		{
			option.Errorf("try %s %d; %w", option.Data, 4, mistake),
			"try Options.Data 4; Options.Force overrides this",
			"try --data 4; --force overrides this",
		},
		{
			errors.Join(fs.ErrExist, mistake),
			"file already exists\nOptions.Force overrides this",
			"file already exists\n--force overrides this",
		},
		{
			// A file's name stays text, even if it looks like an option or a format.
			option.Errorf("%s needs %s", "Options.Force %s", option.Header),
			"Options.Force %s needs Options.Header",
			"Options.Force %s needs --header",
		},
	} {
		if got := c.err.Error(); got != c.library {
			t.Errorf("the library says %q, want %q", got, c.library)
		}
		if got := Message(c.err); got != c.command {
			t.Errorf("the command says %q, want %q", got, c.command)
		}
	}
}

func TestTheCauseIsKept(t *testing.T) {
	err := option.Errorf("%w; use %s", fs.ErrPermission, option.Journal)
	if !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %#v, want it to match fs.ErrPermission", err)
	}
}
