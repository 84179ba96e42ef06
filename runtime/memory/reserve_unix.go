//go:build linux || darwin

package memory

import (
	"math"
	"runtime"
	"syscall"
)

// headroom is the address space that is left for Go's own heap and threads, which cannot do without.
const headroom = 192 << 20

func mapZeros(size uint64) ([]byte, error) {
	if size > math.MaxInt {
		return nil, syscall.ENOMEM
	}
	return syscall.Mmap(-1, 0, int(size), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE|syscall.MAP_NORESERVE)
}

func canMap(size uint64) bool {
	data, err := mapZeros(size)
	return err == nil && syscall.Munmap(data) == nil
}

// Available reports whether Go's heap can grow by size bytes. Where it cannot, make would end the process.
func Available(size uint64) bool { return canMap(size + headroom) }

// TryReserve returns zeroed memory that costs nothing until it is touched, and
// lasts as long as owner. It has the first of the sizes that the system can spare,
// or the last if that is granted at all, and is nil if not.
// Go's own heap would clear all of it, and count it towards a collection.
func TryReserve[T any](owner *T, sizes ...uint64) []byte {
	for i, size := range sizes {
		data, err := mapZeros(size)
		if err != nil {
			continue
		}
		if i == len(sizes)-1 || canMap(headroom) {
			runtime.AddCleanup(owner, func(data []byte) { _ = syscall.Munmap(data) }, data)
			return data
		}
		_ = syscall.Munmap(data) // It was mapped just now.
	}
	return nil
}
