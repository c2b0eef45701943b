package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// ErrInUse reports a disk or an image that is mounted, or that belongs to an array or to another program.
var ErrInUse = errors.New("is mounted or in use, so it is not written to")

// A Claim keeps disks from being mounted while they are written. The zero Claim holds none.
// Only Linux needs it: the others refuse to open a mounted disk for writing.
type Claim struct {
	held  []*os.File
	loops map[string]fs.FileInfo // the image behind each loop device; nil until it is needed
}

// Another program's claim may last only a moment, as when it just looks, so a busy disk is
// tried for half a second.
const (
	claimTries = 25
	claimPause = 20 * time.Millisecond
)

// Add claims a disk, or the loop devices of a file that is an image. It fails if one is in use.
func (c *Claim) Add(path string, info fs.FileInfo) error {
	if runtime.GOOS != "linux" {
		return nil
	}
	if info.Mode().Type() == fs.ModeDevice {
		return c.hold(path, path)
	}
	if c.loops == nil {
		c.loops = loopImages()
	}
	for device, image := range c.loops {
		if !os.SameFile(image, info) {
			continue
		}
		// A device that the user may not even ask is taken to be in use.
		if err := c.hold(device, path); err != nil {
			return fmt.Errorf("%s, as %s, %w", path, device, ErrInUse)
		}
	}
	return nil
}

// hold opens a device exclusively, which Linux refuses while it is mounted, and which keeps it
// from being mounted. name is what the user calls it.
func (c *Claim) hold(device, name string) error {
	for range claimTries {
		f, err := os.OpenFile(device, os.O_RDONLY|os.O_EXCL, 0)
		if err == nil {
			c.held = append(c.held, f)
		}
		if !errors.Is(err, syscall.EBUSY) {
			return err
		}
		time.Sleep(claimPause)
	}
	return fmt.Errorf("%s %w", name, ErrInUse)
}

// loopImages returns the file behind each loop device. It leaves out those that cannot be found from here.
func loopImages() map[string]fs.FileInfo {
	images := map[string]fs.FileInfo{}
	attached, _ := filepath.Glob("/sys/block/loop*/loop") // the pattern is well formed
	for _, dir := range attached {
		name, _ := os.ReadFile(dir + "/backing_file") // if that fails, so does Stat
		if image, err := os.Stat(strings.TrimSuffix(string(name), "\n")); err == nil {
			images["/dev/"+filepath.Base(filepath.Dir(dir))] = image
		}
	}
	return images
}

// Release may be called more than once.
func (c *Claim) Release() {
	for _, f := range c.held {
		_ = f.Close() // only opened
	}
	c.held = nil
}
