//go:build unix

package process

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// notifyOfStops relays the signals that end a run. A closed pipe must be an error
// from the write instead: the files still need flushing, and it may only be a browser tab's.
func notifyOfStops(signals chan<- os.Signal) {
	signal.Ignore(syscall.SIGPIPE)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
}

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
