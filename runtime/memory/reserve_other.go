//go:build !(linux || darwin)

package memory

// Available reports whether Go's heap can grow by some bytes. This system offers no way to ask.
func Available(uint64) bool { return true }

// TryReserve returns zeroed memory that lasts as long as owner. Here the first
// size, which counts on untouched memory being free, is passed over for the second.
func TryReserve[T any](_ *T, sizes ...uint64) []byte { return make([]byte, sizes[1]) }
