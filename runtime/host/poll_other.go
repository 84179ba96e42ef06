//go:build !wasm

package host

import "sync/atomic"

// A stopFlag tells the guest's goroutine of Stop.
type stopFlag struct{ atomic.Bool }

// Running reports whether Stop has not been called. Loops may poll it.
func (h *Host) Running() bool { return !h.stopped.Load() }

func (f *stopFlag) raise() { f.Store(true) }
