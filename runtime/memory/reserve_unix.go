//go:build linux || darwin

package memory

import (
	"math"
	"runtime"
	"syscall"
)

// Reserve returns zeroed memory that costs nothing until it is touched, and lasts
// as long as owner. It has most bytes if the system grants them, and else least.
// Go's own heap would clear all of it, and count it towards a collection.
func Reserve[T any](owner *T, least, most uint64) []byte {
	for _, size := range [...]uint64{most, least} {
		data, err := syscall.Mmap(-1, 0, int(min(size, math.MaxInt)), syscall.PROT_READ|syscall.PROT_WRITE,
			syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE)
		if err == nil {
			runtime.AddCleanup(owner, func(data []byte) { _ = syscall.Munmap(data) }, data)
			return data
		}
	}
	return make([]byte, least)
}
