package library

import (
	"context"
	"sync"
	"time"

	"github.com/vm2go/vm2go/runtime/host"
)

// A watchdog stops a call whose time is up or whose context has ended. It keeps
// its timer and its watch on the context from call to call, so that a call allocates nothing.
type watchdog struct {
	timeout time.Duration
	timer   *time.Timer

	mu sync.Mutex
	// running is nil between calls, so that neither the timer nor the context keeps a guest alive.
	running  *host.Host
	deadline time.Time
	done     <-chan struct{}
	withdraw func() bool
}

// begin watches a call on a host that has been restarted.
func (w *watchdog) begin(ctx context.Context, h *host.Host) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running = h
	if ctx.Done() != w.done {
		w.watch(ctx)
	}
	if err := ctx.Err(); err != nil {
		h.Stop(err)
	}
	if w.timeout <= 0 {
		return
	}
	w.deadline = time.Now().Add(w.timeout)
	if w.timer == nil {
		w.timer = time.AfterFunc(w.timeout, w.expire)
	} else {
		w.timer.Reset(w.timeout)
	}
}

func (w *watchdog) watch(ctx context.Context) {
	if w.withdraw != nil {
		w.withdraw()
	}
	w.done = ctx.Done()
	w.withdraw = context.AfterFunc(ctx, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.running != nil && w.done == ctx.Done() {
			w.running.Stop(ctx.Err())
		}
	})
}

func (w *watchdog) expire() {
	w.mu.Lock()
	defer w.mu.Unlock()
	// The timer of an earlier call may only get here now.
	if w.running != nil && !time.Now().Before(w.deadline) {
		w.running.Stop(host.TimeLimit(w.timeout))
	}
}

// end returns once nothing can stop the host any more.
func (w *watchdog) end() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running = nil
	if w.timer != nil {
		w.timer.Stop()
	}
}

// release lets go of the last call's context.
func (w *watchdog) release() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.withdraw != nil {
		w.withdraw()
	}
}
