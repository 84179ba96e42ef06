package host

import "runtime"

// Running reports whether Stop has not been called. Loops may poll it.
func (h *Host) Running() bool {
	if runtime.GOARCH == "wasm" {
		// WebAssembly has one thread and no preemption, so a timer only fires if the guest yields.
		if h.polls++; h.polls%(1<<16) == 0 {
			runtime.Gosched()
		}
	}
	return !h.stopped.Load()
}
