package main

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// A pending file is written under a temporary name beside its path, and gets
// the path only when it is complete and on the disk.
type pending struct {
	file    *os.File
	path    string
	replace bool
}

// unfinished holds the pending files that a fatal signal must remove.
var unfinished = struct {
	sync.Mutex
	files map[*pending]bool
	watch sync.Once
}{files: make(map[*pending]bool)}

func createPending(path string, perm fs.FileMode, replace bool) (*pending, error) {
	unfinished.watch.Do(watchSignals)
	unfinished.Lock()
	defer unfinished.Unlock()

	// Not filepath.Dir: cleaning "link/.." would name another directory.
	dir, _ := filepath.Split(path)
	p := &pending{path: path, replace: replace}
	var err error
	p.file, err = os.OpenFile(dir+".rsmend-"+rand.Text()[:10]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return nil, p.blame("create", err)
	}
	unfinished.files[p] = true
	return p, nil
}

// createPendingLike makes a file that is open to the same users as model.
func createPendingLike(path string, model fs.FileInfo, replace bool) (*pending, error) {
	p, err := createPending(path, model.Mode().Perm()&0o700, replace)
	if err != nil {
		return nil, err
	}
	copyOwner(p.file, model)
	_ = p.file.Chmod(model.Mode().Perm()) // a file system without permissions refuses
	return p, nil
}

// blame makes err speak of the path that the user knows.
func (p *pending) blame(op string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return &fs.PathError{Op: op, Path: p.path, Err: cause}
	}
	return err
}

func (p *pending) Write(b []byte) (int, error) {
	n, err := p.file.Write(b)
	return n, p.blame("write", err)
}

func (p *pending) commit() error {
	defer p.abandon()
	if err := p.file.Sync(); err != nil {
		return p.blame("write", err)
	}
	if err := p.file.Close(); err != nil {
		return p.blame("write", err)
	}
	if err := p.publish(); err != nil {
		return err
	}
	// Not every system can sync a directory, and the file is in place either way.
	dir, _ := filepath.Split(p.path)
	if d, err := os.Open(dir + "."); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
	return nil
}

func (p *pending) publish() error {
	unfinished.Lock()
	defer unfinished.Unlock()
	if !p.replace {
		// Unlike a rename, a link fails if the path has appeared meanwhile.
		if os.Link(p.file.Name(), p.path) == nil {
			_ = os.Remove(p.file.Name())
			return nil
		}
		if _, err := os.Lstat(p.path); err == nil {
			return existsError(p.path)
		}
	}
	return p.blame("create", os.Rename(p.file.Name(), p.path))
}

func (p *pending) abandon() {
	unfinished.Lock()
	defer unfinished.Unlock()
	p.remove()
	delete(unfinished.files, p)
}

func (p *pending) remove() {
	_ = p.file.Close()
	_ = os.Remove(p.file.Name())
}

// watchSignals cleans up from a goroutine of its own, because the command may be
// blocked in a read that nothing can interrupt.
func watchSignals() {
	caught := make(chan os.Signal, 1)
	for _, sig := range fatalSignals {
		if !signal.Ignored(sig) {
			signal.Notify(caught, sig)
		}
	}
	go func() {
		sig := <-caught
		unfinished.Lock() // for good: nothing more is published
		for p := range unfinished.files {
			p.remove()
		}
		// Dying of the signal itself tells a shell to stop its script too.
		signal.Reset(sig)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
			time.Sleep(100 * time.Millisecond)
		}
		number, _ := sig.(syscall.Signal)
		os.Exit(128 + int(number))
	}()
}
