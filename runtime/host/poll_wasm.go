package host

import "runtime"

// pollsInATurn bounds the depth of calls as well as the wait for a timer: a yield empties
// the WebAssembly engine's own stack, which is too small for a guest's recursion.
const pollsInATurn = 1 << 9

// A stopFlag tells the guest's goroutine of Stop. WebAssembly has one thread and
// no preemption, so nothing else runs, not even a timer, until the guest yields.
type stopFlag struct {
	pollsLeft int
	raised    bool
}

// Running reports whether Stop has not been called. Loops may poll it.
func (h *Host) Running() bool {
	h.stopped.pollsLeft--
	return h.stopped.pollsLeft > 0 || h.yield()
}

// yield is kept out of Running, so that Running is inlined.
//
//go:noinline
func (h *Host) yield() (running bool) {
	if h.opts.OnYield != nil {
		h.opts.OnYield()
	}
	f := &h.stopped
	if runtime.Gosched(); !f.raised {
		f.pollsLeft = pollsInATurn
	}
	return !f.raised
}

func (f *stopFlag) raise() { f.pollsLeft, f.raised = 0, true }
