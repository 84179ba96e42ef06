//go:build !(linux || darwin)

package memory

// Reserve returns zeroed memory that lasts as long as owner. Here it always has least bytes.
func Reserve[T any](_ *T, least, _ uint64) []byte { return make([]byte, least) }
