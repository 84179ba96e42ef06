//go:build !unix

package process

import (
	"errors"
	"os"
	"os/signal"
	"runtime"
	"syscall"
)

// notifyOfStops relays the signals that end a run. WebAssembly has none, and would spin in waiting for one.
func notifyOfStops(signals chan<- os.Signal) {
	if runtime.GOARCH != "wasm" {
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	}
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
