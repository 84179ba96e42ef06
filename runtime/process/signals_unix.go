//go:build unix

package process

import (
	"errors"
	"os"
	"syscall"
)

// Taking SIGPIPE lets a run whose reader has gone still flush its files.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE}

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
