package cli

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"sprestore/internal/batch"
)

// guardOutputs sees to it that no signal short of a kill leaves a temporary file. Call it once, before
// creating any. A plain filter needs no guard, and dies of a closed pipe in silence as others do.
func guardOutputs() {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error like any other
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		signal.Stop(caught)
		batch.Abandon()
		dieOf(s.(syscall.Signal))
	}()
}

// dieOf ends the process by the signal itself, which is how a shell or make knows to stop too.
func dieOf(s syscall.Signal) {
	if screen.TryLock() { // it stays locked, so nothing more is printed
		os.Stderr.WriteString(screen.erase())
	}
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(time.Second)
	}
	os.Exit(128 + int(s))
}
