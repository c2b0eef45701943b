package main

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/rsmend/rsmend/internal/replace"
)

// cleanUpOnSignal sees to it that a fatal signal leaves no temporary file. That takes a
// goroutine of its own, because the command may be in a read that nothing can interrupt.
var cleanUpOnSignal = sync.OnceFunc(func() {
	caught := make(chan os.Signal, 1)
	for _, sig := range fatalSignals {
		if !signal.Ignored(sig) {
			signal.Notify(caught, sig)
		}
	}
	go func() {
		sig := <-caught
		replace.AbandonAll()
		// Dying of the signal itself tells a shell to stop its script too.
		signal.Reset(sig)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
			time.Sleep(100 * time.Millisecond)
		}
		number, _ := sig.(syscall.Signal)
		os.Exit(128 + int(number))
	}()
})
