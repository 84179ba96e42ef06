//go:build !unix

package terminal

// followJobControl does nothing on a system that cannot suspend a process.
func (t *terminal) followJobControl() {}
