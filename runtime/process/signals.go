package process

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"
)

// A signalled run was ended by a signal.
type signalled syscall.Signal

func (s signalled) Error() string { return syscall.Signal(s).String() }

// Interruptible returns a context that the first signal to stop the process
// cancels, with a cause that [Describe] knows. A second one ends the process at
// once. A signal that the parent ignores, as for a background job, stays ignored.
func Interruptible() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.Background())
	if runtime.GOARCH == "wasm" { // It has no signals, and would spin in waiting for one.
		return ctx, func() { cancel(nil) }
	}
	signals := make(chan os.Signal, 1)
	for _, stop := range stopSignals {
		if !signal.Ignored(stop) {
			signal.Notify(signals, stop)
		}
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		select {
		case received := <-signals:
			number, _ := received.(syscall.Signal)
			cancel(signalled(number))
		case <-ctx.Done():
		}
		signal.Stop(signals)
	}()
	return ctx, func() {
		cancel(nil)
		<-done
	}
}
