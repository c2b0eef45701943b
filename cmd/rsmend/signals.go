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
		dieOf(sig)
	}()
})

// dieOf ends the process by the signal itself, which tells a shell to stop its script too. Where
// that cannot be done, it exits with the status that a shell gives to such a death.
func dieOf(sig os.Signal) {
	signal.Reset(sig)
	if err := signalSelf(sig); err == nil {
		time.Sleep(deathGrace)
	}
	number, _ := sig.(syscall.Signal)
	os.Exit(128 + int(number))
}

func signalSelf(sig os.Signal) error {
	self, err := os.FindProcess(os.Getpid())
	if err != nil {
		return err
	}
	return self.Signal(sig)
}
