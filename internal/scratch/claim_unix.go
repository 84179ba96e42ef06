//go:build unix

package scratch

import (
	"os"

	"golang.org/x/sys/unix"
)

const variable = "TMPDIR"

func hold(claim *os.File) {
	_ = unix.Flock(int(claim.Fd()), unix.LOCK_EX) // Where there are no locks, nothing seems abandoned.
}

func isAbandoned(path string) bool {
	claim, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = claim.Close() }() // It was only read.
	return unix.Flock(int(claim.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil
}
